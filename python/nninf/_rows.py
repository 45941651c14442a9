"""Lists of settings as the C API's JSON. A list of candidates may be long, and come again with every ask."""

import json
import math
import pickle
import sys
from collections.abc import Callable, Iterable, Mapping
from itertools import chain
from typing import Any

import numpy as np

from ._arguments import flat_params, to_json
from ._errors import refuse

_NUMBERS: frozenset[type] = frozenset({float, int, np.float64})
# These cannot change in place, and are equal only if the library would read them alike. Not so True and 1.
_SIMPLE: frozenset[type] = _NUMBERS | {str, np.str_, type(None)}
# A pickle of these holds their data, and not a reference to it.
_SELF_CONTAINED = (*_SIMPLE, list, tuple, np.ndarray, np.generic)


def columns_json(field: str, columns: dict[str, list[Any]]) -> bytes:
    """Several settings, from a list for each parameter."""
    if set(map(type, chain.from_iterable(columns.values()))) <= _NUMBERS:
        numbers = list(chain.from_iterable(zip(*columns.values(), strict=True)))
        if text := _numbers_json(list(columns), numbers):
            return text
    rows = zip(*columns.values(), strict=True)
    return rows_json(field, [dict(zip(columns, cells, strict=True)) for cells in rows])


def rows_json(field: str, rows: list[Any]) -> bytes:
    """Several settings, from a dict for each."""
    types = _value_types(rows)
    if types <= _NUMBERS and list(chain.from_iterable(rows)) == list(rows[0]) * len(rows):
        numbers = list(_values(rows))
        if text := _numbers_json(list(rows[0]), numbers):
            return text
    if not types <= _SIMPLE | {bool}:
        rows = [flat_params(f"{field}[{i}]", row) for i, row in enumerate(rows)]
    return to_json(field, rows)


class CandidateCache:
    """Converts candidates only if they differ from the last ones, which may be the same list, changed."""

    def __init__(self, convert: Callable[[str, Any], bytes]) -> None:
        self._convert = convert
        self._last: tuple[object, bytes] = (None, b"")  # one attribute, so that threads see a matching pair

    def json(self, rows: Any) -> bytes:
        content: list[Any] | bytes | None
        if is_frame(rows):
            content = _pickled(rows)
        else:
            content = rows = listed("candidates", rows)
            if not (types := _value_types(rows)) <= _SIMPLE:
                content = _pickled(rows) if all(issubclass(kind, _SELF_CONTAINED) for kind in types) else None
        last, text = self._last
        if content is None or content != last:
            if isinstance(content, list):
                content = rows = list(map(dict.copy, content))
            text = self._convert("candidates", rows)
            self._last = content, text
        return text


def _numbers_json(names: list[Any], numbers: list[float]) -> bytes | None:
    """Rows of finite numbers, twice as fast as by `json`, or None. Seventeen digits read back exactly."""
    try:
        if not (numbers and all(map(math.isfinite, numbers)) and set(map(type, names)) == {str}):
            return None
    except OverflowError:
        return None
    row = ",".join(json.dumps(name).replace("%", "%%") + ":%.17g" for name in names)
    template = ",".join(["{" + row + "}"] * (len(numbers) // len(names)))
    return f"[{template % tuple(numbers)}]".encode()


def is_frame(rows: object) -> bool:
    return hasattr(rows, "columns")


def is_series(row: object) -> bool:
    return isinstance(row, getattr(sys.modules.get("pandas"), "Series", ()))


def listed(field: str, rows: Any) -> list[Any]:
    if isinstance(rows, Mapping | str) or not isinstance(rows, Iterable):
        raise refuse(field, rows, "a list of dicts or a DataFrame")
    return list(rows)


def _values(rows: list[dict[str, Any]]) -> Iterable[Any]:
    return chain.from_iterable(map(dict.values, rows))


def _value_types(rows: list[Any]) -> set[type]:
    """The types in a list of plain dicts. Any other list may hold anything."""
    return set(map(type, _values(rows))) if set(map(type, rows)) == {dict} else {object}


def _pickled(rows: object) -> bytes | None:
    """A deep copy that is quick to make and to compare. It is never loaded."""
    try:
        return pickle.dumps(rows)
    except (pickle.PicklingError, TypeError, AttributeError):
        return None  # converting the rows will name the culprit
