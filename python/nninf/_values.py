"""One parameter's value as it was meant, after NumPy or pandas has changed its type or its last digits."""

import math
from array import array
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from ._numbers import is_blank

_SINGLE_PRECISION = 2.0**-23  # the relative gap between float32 numbers
_BOOLEAN_WORDS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


class ValueReader:
    """What it does not recognise it leaves as it is, for the library to judge."""

    def __init__(self, parameter: Mapping[str, Any]) -> None:
        self._parameter = parameter
        self._optional = "when" in parameter or parameter.get("role") == "block"
        self._stepped = parameter["type"] == "real" and "step" in parameter
        self._from_single = _by_single_precision(parameter)
        self._by_spelling = _by_spelling(parameter)
        self.mends_values = self._optional or self._stepped or bool(self._from_single)

    def value(self, given: Any) -> Any:
        """None for the blank of an inactive parameter or a block, and the declared number for its float32."""
        if self._optional and is_blank(given):
            return None
        if not isinstance(given, float | np.float32):
            return given
        number = float(given)
        if self._stepped:
            low, step = self._parameter["low"], self._parameter["step"]
            if math.isfinite(steps := (number - low) / step) and _single(low + round(steps) * step) == number:
                return low + round(steps) * step
        return self._from_single.get(number, given)

    def surely_keeps(self, values: list[Any]) -> bool:
        """A quick test that spares a long list a call of `value` for each."""
        if self._optional or self._stepped or not set(map(type, values)) <= {float, int, str}:
            return not self.mends_values
        return self._from_single.keys().isdisjoint(values)

    def cells(self, column: list[Any]) -> list[Any]:
        """As `value`, for a DataFrame, where pandas has guessed the type: "1" may be 1, and True "TRUE"."""
        if not self._by_spelling and self.surely_keeps(column):
            return column
        if set(map(type, column)) in ({float}, {int}, {str}, {bool}):
            return list(map({cell: self._cell(cell) for cell in set(column)}.get, column))
        return list(map(self._cell, column))

    def _cell(self, given: Any) -> Any:
        value = self.value(given)
        declared = self._by_spelling.get(_spelling(value), value)
        return value if isinstance(value, str) and isinstance(declared, str) else declared


def _single(number: float) -> float:
    return array("f", [number])[0]


def _by_single_precision(parameter: Mapping[str, Any]) -> dict[float, float]:
    """The listed numbers that float32 changes, and the bounds that it takes out of range."""
    if parameter["type"] == "real":
        low, high = parameter["low"], parameter["high"]
        numbers = [bound for bound in (low, high) if not low <= _single(bound) <= high]
    else:
        numbers = [value for value in parameter.get("values", []) if isinstance(value, float)]
    declared = set(numbers)
    return {
        single: number
        for number in numbers
        if (single := _single(number)) not in declared
        and math.isclose(single, number, rel_tol=_SINGLE_PRECISION)
    }


def _spelling(value: object) -> str | float | None:
    """Equal for the values that pandas may read from the same text. None for any other label."""
    if isinstance(value, bool | np.bool_ | str) and (word := str(value).strip().lower()) in _BOOLEAN_WORDS:
        return word
    if isinstance(value, str | int | float | np.integer | np.floating):
        with suppress(ValueError, OverflowError):
            return float(value)
    return None


def _by_spelling(parameter: Mapping[str, Any]) -> dict[Any, Any]:
    if parameter["type"] == "boolean":
        return {0: False, 1: True, **_BOOLEAN_WORDS}
    values = parameter.get("values", [])
    if parameter["type"] == "integer" and (parameter["low"], parameter["high"]) == (0, 1):
        values = [0, 1]
    spellings = [_spelling(value) for value in values]
    counts = Counter(spellings)
    found = {key: value for key, value in zip(spellings, values, strict=True) if counts[key] == 1}
    found.pop(None, None)
    if len(values) == 2 and found.keys() == {0, 1}:
        found |= {"false": found[0], "true": found[1]}
    return found
