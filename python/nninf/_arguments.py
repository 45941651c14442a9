"""Python values as the C API takes them. ctypes checks little, so what it would garble stops here."""

import json
import math
import operator
import os
import reprlib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ._errors import InvalidInputError

FilePath = str | os.PathLike[str]


def refuse(field: str, value: object, rule: str) -> InvalidInputError:
    return InvalidInputError(f"{field} is {reprlib.repr(value)}, but must be {rule}")


def whole_number(field: str, value: Any, least: int = 0) -> int:
    try:
        whole = operator.index(value)
    except TypeError:
        raise refuse(field, value, "a whole number") from None
    if isinstance(value, bool) or not least <= whole < 2**63:
        raise refuse(field, value, f"a whole number from {least} to 2^63 - 1")
    return whole


def number(field: str, value: Any) -> float:
    """Any real scalar, or an array or tensor that holds exactly one."""
    try:
        scalar = value.item() if hasattr(value, "item") else value
        if not isinstance(scalar, str | bytes):
            return float(scalar)
    except (TypeError, ValueError, OverflowError, RuntimeError):
        pass
    raise refuse(field, value, "one real number")


def read_file(field: str, path: FilePath) -> bytes:
    try:
        return Path(path).read_bytes()
    except (OSError, TypeError, ValueError) as error:
        raise InvalidInputError(f"{field} is {path!r}, but must be a readable file ({error})") from None


def read_json_text(field: str, path: FilePath) -> str:
    """A JSON file's text, in whichever encoding an editor saved it."""
    content = read_file(field, path)
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
    if "\0" in text:
        raise refuse(field, os.fspath(path), "a text file")
    return text


def space_json(space: Mapping[str, Any] | FilePath) -> bytes:
    if isinstance(space, Mapping):
        return to_json("space", space)
    if isinstance(space, str | os.PathLike):
        return read_json_text("space", space).encode()
    raise refuse("space", space, "a dict or the path of a space file")


def path_bytes(field: str, path: FilePath) -> bytes:
    if not isinstance(path, str | os.PathLike) or b"\0" in os.fsencode(path):
        raise refuse(field, path, "a path")
    return os.fsencode(path)


def flat_params(field: str, params: Any) -> dict[str, Any]:
    """One setting of every parameter, from a dict or a pandas row, with arrays flattened."""
    if not hasattr(params, "items"):
        raise refuse(field, params, "a dict of parameter values")
    return {
        name: _flat(f"{field}.{name}", value) if _is_array(value) else value for name, value in params.items()
    }


def rows_json(field: str, rows: Any) -> bytes:
    """Several settings, from dicts or a DataFrame."""
    if hasattr(rows, "columns"):
        rows = rows.to_dict("records")
    if isinstance(rows, Mapping | str) or not isinstance(rows, Iterable):
        raise refuse(field, rows, "a list of dicts or a DataFrame")
    return to_json(field, [flat_params(f"{field}[{i}]", row) for i, row in enumerate(rows)])


def to_json(field: str, value: object) -> bytes:
    try:
        return json.dumps(value, allow_nan=False).encode()
    except (TypeError, ValueError):
        return json.dumps(_plain(field, value)).encode()


def _is_array(value: object) -> bool:
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0


def _flat(field: str, value: Any) -> Any:
    try:
        return np.asarray(value, dtype=float).ravel().tolist()
    except (TypeError, ValueError):
        raise refuse(field, value, "a single value or an array of numbers") from None


def _plain(field: str, value: Any) -> Any:
    """`value` in JSON's own types. An error names the place that has none."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(f"{field}.{key}", item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [_plain(f"{field}[{i}]", item) for i, item in enumerate(value)]
    if isinstance(value, float) and not math.isfinite(value):
        raise refuse(field, value, "finite")
    if value is None or isinstance(value, str | int | float):
        return value
    raise refuse(field, value, "a number, a string, a list or a dict")
