"""What the optimizer hands out and reports. Values are in their outcomes' own units."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

Params = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Trial:
    """One experiment, as it stood when this copy was made."""

    id: int
    params: Params
    state: Literal["pending", "complete", "failed", "cancelled", "retracted"]
    value: float | None  # the objective's, if there is just one and it has been told
    stderr: float | None
    failure: str | None = None  # why it failed, if that was recorded
    reason: str | None = None  # why it was asked for, such as "near the best"; no part of equality
    values: dict[str, float] = field(default_factory=dict)  # each outcome that has been told; all are finite
    stderrs: dict[str, float] = field(default_factory=dict)
    failed_outcomes: list[str] = field(default_factory=list)  # those told as NaN, unless all were

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Trial):
            return NotImplemented
        return self._comparable() == other._comparable()

    def _comparable(self) -> dict[str, Any]:
        compared = vars(self) | {
            "params": {name: np.ravel(value).tolist() for name, value in self.params.items()},
            "reason": None,
        }
        if self.value is not None and len(self.values) == 1:  # they only repeat `value` and `stderr`
            compared |= {"values": {}, "stderrs": {}}
        return compared

    def __hash__(self) -> int:
        return hash(self.id)


@dataclass(frozen=True)
class Influence:
    """How much higher a prediction is with this trial's result than it would be without it.

    For a compared objective it is that of one choice, which `trial` won against `losers`. If `campaign` is
    set, `trial` is a row of that earlier campaign, and its id is the row's position there.
    """

    trial: Trial
    influence: float
    losers: tuple[Trial, ...] = ()
    campaign: str | None = None


@dataclass(frozen=True)
class Source:
    """What the model of one outcome makes of an earlier campaign, a cheap fidelity, a block or drift."""

    kind: Literal["campaign", "fidelity", "block", "drift"]
    name: str  # a campaign's, or the value of a fidelity or a block
    parameter: str  # that has that value
    outcome: str
    results: int
    trust: float | None  # of a campaign or a fidelity: its correlation with the outcome, from -1 to 1
    offset: float | None  # how much higher a block reads than the average result
    tested: bool  # false while there are too few results, and `trust` is only assumed


@dataclass(frozen=True)
class HeldOut:
    """A result beside what the other results predict for it, measurement noise included."""

    id: int
    value: float
    mean: float
    sigma: float
    outcome: str = field(default="", compare=False)


@dataclass(frozen=True, eq=False)
class Recommendation:
    """The settings that the model expects to be best, tried or not."""

    params: Params
    expected: dict[str, float]  # by outcome
    intervals: dict[str, tuple[float, float]]  # the central 95% of each outcome's true value
    window: dict[str, Any]  # what does about as well: (low, high) for a number, and a list for a choice
    at_bounds: list[str]  # the settings whose range should be widened
    negligible: dict[str, float]  # by objective, the loss that a window allows
    keeps_constraints: bool  # with 95% confidence; if not, no settings do, and these come nearest


class TrialReader:
    """Makes trials from the C API's JSON, which spells each value as it was declared, and arrays flat."""

    def __init__(self) -> None:
        self._shapes: dict[str, list[int]] = {}
        self._labelled: set[str] = set()

    def follow(self, space: Mapping[str, Any]) -> None:
        self._labelled = {
            each["name"] for each in space["parameters"] if each["type"] in ("choice", "boolean")
        }
        self._shapes = {entry["name"]: entry["shape"] for entry in space["parameters"] if "shape" in entry}

    def __call__(self, record: Mapping[str, Any]) -> Trial:
        value, stderr = (None if record[key] is None else float(record[key]) for key in ("value", "stderr"))
        values, stderrs = (
            {name: float(number) for name, number in record.get(key, {}).items()}
            for key in ("values", "stderrs")
        )
        return Trial(
            record["id"],
            self._params(record),
            record["state"],
            value,
            stderr,
            failure=record.get("failure"),
            reason=record.get("reason"),
            values=values,
            stderrs=stderrs,
            failed_outcomes=record.get("failed_outcomes", []),
        )

    def recommendation(self, record: Mapping[str, Any]) -> Recommendation:
        read = {
            "params": self._params(record),
            "intervals": {name: tuple(ends) for name, ends in record["intervals"].items()},
            "window": {
                name: each if name in self._labelled else tuple(each)
                for name, each in record["window"].items()
            },
        }
        return Recommendation(**{**record, **read})

    def _params(self, record: Mapping[str, Any]) -> Params:
        return {
            name: self._shaped(name, value) if isinstance(value, list) else value
            for name, value in record["params"].items()
        }

    def _shaped(self, name: str, elements: list[float]) -> Any:
        """An array that the space has dropped stays flat."""
        array, shape = np.array(elements, dtype=float), self._shapes.get(name, [-1])
        return array.reshape(shape) if math.prod(shape) == array.size else array
