"""What a study measures, and results as the C API's JSON: a bare number, or numbers by outcome."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any, TypeAlias

from ._errors import InvalidInputError, invalid, refuse
from ._numbers import finite_number, is_missing, measurement
from ._rows import is_series

if TYPE_CHECKING:
    import pandas

Measured: TypeAlias = "float | Mapping[str, float | None] | pandas.Series"

FAILED = "failed"


class Outcomes:
    """A space's measured outcomes, the objectives first. The library checks a result against them."""

    def __init__(self, space: Mapping[str, Any]) -> None:
        self.objectives: list[dict[str, Any]] = space["objectives"]
        self.constrained = "outcome_constraints" in space
        declared = self.objectives + space.get("outcome_constraints", [])
        self.with_computed: list[str] = list(dict.fromkeys(outcome["name"] for outcome in declared))
        computed = {outcome["name"] for outcome in declared if "formula" in outcome}
        self.names = [name for name in self.with_computed if name not in computed]

    def are_named_in(self, result: object) -> bool:
        """A Series of one element is a bare number, unless its label is needed to say which outcome it is."""
        if isinstance(result, Mapping):
            return True
        series: Any = result
        if not is_series(result):
            return False
        return len(series) != 1 or (len(self.names) > 1 and isinstance(series.index[0], str))

    def values(self, field: str, result: Any) -> dict[str, float | str]:
        """Each outcome that is not None, as a finite number or `FAILED`."""
        numbers = {name: measurement(f"{field}[{name!r}]", item) for name, item in self._given(field, result)}
        return {name: number if math.isfinite(number) else FAILED for name, number in numbers.items()}

    def standard_errors(self, stderr: Any, values: Mapping[str, float | str]) -> dict[str, float]:
        """As for a bare number, 0 means none. That of an outcome without a number may be NaN or missing."""
        errors = {}
        for name, item in [] if stderr is None else self._given("stderr", stderr):
            field = f"stderr[{name!r}]"
            unknown = is_missing(item) or not math.isfinite(measurement(field, item))
            if values.get(name) == FAILED or (unknown and name in self.names and name not in values):
                continue
            if error := finite_number(field, item):
                errors[name] = error
        return errors

    def all_failed(self, result: object) -> bool:
        """Whether a function's result holds only failures. It raises unless that is one number or named."""
        field = "the function's result"
        if self.are_named_in(result):
            values = self.values(field, result)
            return set(values.values()) == {FAILED} and values.keys() <= set(self.names)
        if len(self.names) == 1:
            return not math.isfinite(measurement(field, result))
        with suppress(InvalidInputError):
            if not math.isfinite(measurement(field, result)):
                return True
        raise refuse(field, result, self.rule)

    def _given(self, field: str, result: Any) -> list[tuple[str, Any]]:
        if not self.are_named_in(result):
            if len(self.names) > 1 and sum(each["name"] in self.names for each in self.objectives) != 1:
                raise refuse(field, result, self.rule)
            return [(self.names[0], result)]
        items = list(result.items())
        names = [name for name, _ in items]
        for name in names:
            if not isinstance(name, str):
                raise refuse(f"a name in {field}", name, f"one of {self._listed}")
            if names.count(name) > 1:
                raise invalid(
                    "repeated_name", field, f"{field} names {name!r} twice, but an outcome has only one value"
                )
        return [(name, item) for name, item in items if item is not None]

    @property
    def rule(self) -> str:
        return f"a dict by outcome, with the names {self._listed}"

    @property
    def _listed(self) -> str:
        return ", ".join(map(repr, self.names))
