"""An nninf optimizer that follows an Optuna study."""

import math
from collections.abc import Sequence
from contextlib import suppress
from statistics import median
from typing import Any

from optuna.distributions import BaseDistribution
from optuna.study import StudyDirection
from optuna.trial import FrozenTrial, TrialState

from .._errors import InvalidInputError
from .._optimizer import Optimizer
from .._trial import Params, Trial
from ._constraints import Constraints
from ._distributions import to_nninf, to_optuna, to_parameter

# The system attribute in which a trial shows other processes its point, before its objective has
# asked for every parameter. It holds Optuna's internal form of each value.
CLAIM = "nninf:claim"


class Mirror:
    def __init__(
        self,
        space: dict[str, BaseDistribution],
        directions: Sequence[StudyDirection],
        constraints: Constraints,
        noisy: bool,
        **options: Any,
    ) -> None:
        self._space = space
        self._constraints = constraints
        self._worse = min if directions[0] == StudyDirection.MAXIMIZE else max
        self._objectives = (
            ["value"] if len(directions) == 1 else [f"value{i}" for i in range(len(directions))]
        )
        # Optuna allows any name, so the parameters go by position.
        parameters = [to_parameter(f"x{i}", distribution) for i, distribution in enumerate(space.values())]
        objectives = [
            {"name": name, "goal": direction.name.lower(), "noisy": noisy}
            for name, direction in zip(self._objectives, directions, strict=True)
        ]
        limits = [{"name": name, "op": "<=", "value": 0, "noisy": noisy} for name in constraints.outcomes()]
        self._optimizer = Optimizer(
            {"objectives": objectives, "outcome_constraints": limits, "parameters": parameters}, **options
        )
        self._pending: dict[int, Trial] = {}  # by Optuna's trial number
        self._finished: set[int] = set()

    def ask(self, number: int) -> Params:
        """Values for Optuna's trial `number`, other than those of an earlier ask for it."""
        trial = self._optimizer.ask()
        self._forget(number)
        self._pending[number] = trial
        pairs = zip(self._space.items(), trial.params.values(), strict=True)
        return {name: to_optuna(distribution, value) for (name, distribution), value in pairs}

    def follow(self, trials: Sequence[FrozenTrial]) -> None:
        """Learn what has happened to the trials since the last call, in any process."""
        for trial in trials:
            if trial.number in self._finished:
                continue
            point = self.point(trial)
            if trial.number in self._pending and self._pending[trial.number].params != point:
                self._forget(trial.number)
            if point is not None and trial.number not in self._pending:
                with suppress(InvalidInputError):  # enqueued far outside the bounds
                    self._pending[trial.number] = self._optimizer.add(point, None)
            if trial.state.is_finished():
                self._finished.add(trial.number)
                if ours := self._pending.pop(trial.number, None):
                    self._optimizer.tell(ours, self._result(trial, trials))

    def point(self, trial: FrozenTrial) -> Params | None:
        """Where the trial ran or will run, or None if that is unknown or outside this space."""
        claimed, fixed = trial.system_attrs.get(CLAIM, {}), trial.system_attrs.get("fixed_params", {})
        point = {}
        try:
            for i, (name, distribution) in enumerate(self._space.items()):
                value = trial.params.get(name, fixed.get(name))
                if name not in trial.params and name not in fixed:
                    value = distribution.to_external_repr(claimed[name])
                point[f"x{i}"] = to_nninf(distribution, value)
        except (LookupError, TypeError, ValueError):
            return None
        return point

    def _forget(self, number: int) -> None:
        if trial := self._pending.pop(number, None):
            self._optimizer.cancel(trial)

    def _result(self, trial: FrozenTrial, trials: Sequence[FrozenTrial]) -> dict[str, float]:
        """What to tell, with NaN for a failure."""
        if trial.state == TrialState.FAIL:
            return dict.fromkeys(self._objectives, math.nan)
        if trial.state == TrialState.COMPLETE:
            values = dict(zip(self._objectives, trial.values, strict=True))
        else:
            values = dict.fromkeys(self._objectives, self._pruned_value(trial, trials))
        return values | self._constraints.values(trial, trials)

    def _pruned_value(self, trial: FrozenTrial, trials: Sequence[FrozenTrial]) -> float:
        """Never better than the median. Optuna takes reports only for one objective."""
        if trial.last_step is None or len(self._objectives) > 1:
            return math.nan
        last = trial.intermediate_values[trial.last_step]
        complete = [t.value for t in trials if t.state == TrialState.COMPLETE and t.value is not None]
        return self._worse(last, median(complete)) if complete and math.isfinite(last) else last
