"""A problem with several outcomes, and how a run on it is scored."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..problems import Array, Params, Space

Values = dict[str, float]  # by outcome


class Limit(NamedTuple):
    """An outcome constraint, with the fields of the space file."""

    name: str
    op: str
    value: float


def excess(limits: Sequence[Limit], outcomes: Array) -> Array:
    """How far the last columns of `outcomes` are past their limits: at most 0 where these hold."""
    signs = np.array([1.0 if limit.op == "<=" else -1.0 for limit in limits])
    limited = outcomes[..., outcomes.shape[-1] - len(limits) :]
    return np.asarray(signs * (limited - [limit.value for limit in limits]))


@dataclass(frozen=True)
class Formula:
    """Objectives to minimise over a box, perhaps under limits."""

    # Takes an array for each input. Gives one for each objective, and then for each limit.
    function: Callable[..., Sequence[Any]]
    box: Sequence[tuple[float, float]]
    objectives: int
    budget: int
    limits: Sequence[Limit] = ()
    noise: float = 0.0  # standard deviation, as a share of the front's extent in each objective
    creased: bool = False  # see `moved.Window`

    def at(self, points: Array) -> Array:
        """The outcomes at points of the unit cube, which stands for the box."""
        low, high = np.transpose(self.box)
        return np.stack(self.function(*(low + points * (high - low)).T), axis=-1)


@dataclass(frozen=True)
class MissedHypervolume:
    """The share of the whole front's hypervolume that some points leave undominated."""

    reference_point: Array
    whole: float

    def __call__(self, losses: Array) -> float:
        import moocore

        found = moocore.hypervolume(losses, ref=self.reference_point) if len(losses) else 0.0
        return max(1 - float(found) / self.whole, 0.0)


@dataclass(frozen=True)
class RelativeRegret:
    """The least loss above the best known, as a share of that. With none, the worst feasible one counts."""

    best: float
    worst: float

    def __call__(self, losses: Array) -> float:
        return max(float(losses.min(initial=self.worst)) - self.best, 0.0) / abs(self.best)


@dataclass(frozen=True)
class OutcomeProblem:
    space: Space  # in the space-file format
    function: Callable[[Params], Values]  # free of noise
    budget: int
    regret: MissedHypervolume | RelativeRegret  # of the feasible trials' losses, a row each
    noise: Values = field(default_factory=dict)  # the standard deviation of each noisy outcome
    rows: list[Params] | None = None  # for a table: the only settings that can be run

    @property
    def limits(self) -> list[Limit]:
        return [Limit(**constraint) for constraint in self.space.get("outcome_constraints", [])]

    def excess(self, values: Values) -> Array:
        return excess(self.limits, np.array([values[limit.name] for limit in self.limits]))

    def losses(self, values: Values) -> list[float]:
        return losses(self.space, values)


def losses(space: Space, values: Values) -> list[float]:
    """The objectives, negated if need be so that less is better."""
    return [values[o["name"]] * (-1 if o["goal"] == "maximize" else 1) for o in space["objectives"]]
