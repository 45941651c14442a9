"""Real numbers from whatever NumPy, pandas or PyTorch holds them in.

Left to themselves, `item` and `asarray` drop a mask, an imaginary part or a unit of time in silence.
"""

import math
import operator
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import refuse


def is_missing(value: object) -> bool:
    """Whether it is pandas' NA, or one masked element."""
    if isinstance(value, np.ma.MaskedArray):
        return value.size == 1 and value.dtype.names is None and bool(np.ma.is_masked(value))
    return value is getattr(sys.modules.get("pandas"), "NA", np.ma.masked)


def is_blank(value: object) -> bool:
    """Whether it is what a DataFrame holds in an empty cell."""
    if isinstance(value, float | np.floating):
        return math.isnan(value)
    return value is None or is_missing(value)


def is_time(value: object) -> bool:
    """Whether it holds NumPy's dates or durations, which can pass for integers."""
    return getattr(getattr(value, "dtype", None), "kind", None) in ("m", "M")


def whole_number(field: str, value: Any, least: int = 0) -> int:
    if is_missing(value):
        raise refuse(field, value, "a whole number")
    try:
        whole = operator.index(value)
    except TypeError:
        raise refuse(field, value, "a whole number") from None
    if isinstance(value, bool) or not least <= whole < 2**63:
        raise refuse(field, value, f"a whole number from {least} to 2^63 - 1")
    return whole


def measurement(field: str, value: Any) -> float:
    """Any real scalar, or an array or tensor that holds exactly one. A missing one is NaN."""
    try:
        scalar = _scalar(value)
        if is_missing(scalar):
            return math.nan
        if _is_real(scalar):
            return float(scalar)
    except (TypeError, ValueError, OverflowError, RuntimeError):
        pass
    raise refuse(field, value, "one real number")


def finite_number(field: str, value: Any) -> float:
    number = measurement(field, value)
    if not math.isfinite(number):
        raise refuse(field, value, "a finite number")
    return number


def finite_array(field: str, value: Any) -> NDArray[np.float64]:
    """An array, or nested lists, of finite numbers. An error names the first element that is none."""
    if isinstance(value, str):  # YAML, for one, reads 1e-3 as text
        with suppress(ValueError):
            value = float(value)
    if isinstance(value, Sequence) and not isinstance(value, str | bytes | bytearray):
        if all(type(item) is float and math.isfinite(item) for item in value):
            return np.array(value, dtype=float)
    elif getattr(value, "ndim", 0) == 0:
        return np.array(finite_number(field, value))
    else:
        try:
            value = np.ma.asarray(value) if isinstance(value, np.ma.MaskedArray) else np.asarray(value)
        except (TypeError, ValueError, RuntimeError) as error:
            raise refuse(field, value, f"an array that NumPy can read ({error})") from None
        if value.dtype.kind in "biuf" and not np.ma.is_masked(value):
            elements = np.array(value, dtype=float)
            if np.isfinite(elements).all():
                return elements
    rows = [finite_array(f"{field}[{i}]", item) for i, item in enumerate(value)]
    if len({row.shape for row in rows}) > 1:
        raise refuse(field, value, "an array whose rows have one length")
    return np.array(rows, dtype=float)


def _scalar(value: Any) -> Any:
    """What an array of one element holds. An array of objects may hold such an array in turn."""
    for _ in range(2):
        if hasattr(value, "item") and not is_missing(value) and not is_time(value):
            value = value.item()
    return value


def _is_real(scalar: object) -> bool:
    is_number = hasattr(scalar, "__float__") or hasattr(scalar, "__index__")
    return is_number and not isinstance(scalar, complex | np.complexfloating) and not is_time(scalar)
