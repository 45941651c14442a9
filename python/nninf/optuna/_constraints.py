"""Optuna's constraints as nninf's outcomes. A constraint is kept if its value is at most 0.

Optuna holds them in a trial's system attributes: a sampler's `constraints_func` as one list, and each
`Trial.set_constraint` (since Optuna 5) under its own name.
"""

import math
from bisect import insort
from collections.abc import Callable, Sequence

from optuna.study import Study
from optuna.study._constrained_optimization import _get_feasible_trials
from optuna.trial import FrozenTrial, TrialState, create_trial

from .._errors import refuse
from .._numbers import measurement

_LIST = "constraints"
_NAMED = "constraints:"
_MOST_OUTCOME_CONSTRAINTS = 100  # that a space may have
# Whether `Study.best_trials` takes a trial whose list is absent or None: Optuna 5 does, and 4 does not.
_FEASIBLE_WITHOUT_LIST = bool(_get_feasible_trials([create_trial(value=0)]))

# A position in the list, or a name.
Key = int | str


class Constraints:
    """The constraints that a study's trials have shown so far."""

    def __init__(self) -> None:
        self.keys: tuple[Key, ...] = ()
        self._sizes: dict[Key, list[float]] = {}  # of the reported values, sorted

    def note(self, trial: FrozenTrial) -> None:
        """Once for each finished trial."""
        for key, value in _reported(trial).items():
            if key not in self.keys and trial.state != TrialState.FAIL:
                self.keys = tuple(sorted((*self.keys, key), key=lambda key: (isinstance(key, str), key)))
            if 0 < abs(value) < math.inf:
                insort(self._sizes.setdefault(key, []), abs(value))

    def outcomes(self) -> dict[str, tuple[Key, ...]]:
        """Each outcome with its constraints. If there are too many, the last is the worst of the rest."""
        last = _MOST_OUTCOME_CONSTRAINTS - 1
        groups = [*((key,) for key in self.keys[:last]), self.keys[last:]]
        return {f"constraint{i}": group for i, group in enumerate(groups) if group}

    def values(self, trial: FrozenTrial) -> dict[str, float]:
        """The outcomes that the trial has."""
        known = _reported(trial)
        for key in self.keys:
            if known.get(key) == -math.inf or (key not in known and _is_kept_unset(key, trial)):
                # A stand-in for the model: as far inside the bound as the reported values typically are.
                known[key] = -median_of_sorted(self._sizes.get(key, [1]))
        return {
            outcome: max(known[key] for key in group)
            for outcome, group in self.outcomes().items()
            if all(key in known for key in group)
        }


def median_of_sorted(values: Sequence[float]) -> float:
    """In constant time, where `statistics.median` would sort them again."""
    return values[(len(values) - 1) // 2] / 2 + values[len(values) // 2] / 2


def record_constraints(
    function: Callable[[FrozenTrial], Sequence[float]], study: Study, trial: FrozenTrial
) -> None:
    """Store the list where `Study.best_trials` reads it: None if it raises, as Optuna's samplers do."""
    values = None
    try:
        values = _checked(function(trial))
    finally:
        study._storage.set_trial_system_attr(trial._trial_id, _LIST, values)


def _checked(returned: Sequence[float]) -> tuple[float, ...]:
    field = "the result of constraints_func"
    if not isinstance(returned, list | tuple) and getattr(returned, "ndim", 0) != 1:
        raise refuse(field, returned, "a list of numbers")
    values = tuple(measurement(f"element {i} of {field}", value) for i, value in enumerate(returned))
    if any(map(math.isnan, values)):
        raise refuse(field, returned, "free of NaN")
    return values


def _is_kept_unset(key: Key, trial: FrozenTrial) -> bool:
    """As in `Study.best_trials`. A pruned trial may just have stopped too soon to set it."""
    if trial.state != TrialState.COMPLETE:
        return False
    return _FEASIBLE_WITHOUT_LIST or isinstance(key, str) or trial.system_attrs.get(_LIST) is not None


def _reported(trial: FrozenTrial) -> dict[Key, float]:
    attributes = trial.system_attrs
    values: dict[Key, float] = dict(enumerate(attributes.get(_LIST) or ()))
    values.update((name, value) for name, value in attributes.items() if name.startswith(_NAMED))
    return values
