"""Intermediate values as the results of a cheaper fidelity."""

import math
from typing import Any

from optuna.trial import FrozenTrial, TrialState

STEPS = "steps of the trial"
_RUNGS = (27, 9, 3)  # the library files a result under the nearest of these parts of a whole trial


class Steps:
    """How far a whole trial goes. Until a trial has been pruned, there is no fidelity."""

    def __init__(self) -> None:
        self._first = math.inf
        self._last = {TrialState.COMPLETE: -1, TrialState.PRUNED: -1}

    def note(self, trial: FrozenTrial) -> None:
        if trial.state in self._last and trial.last_step is not None:
            self._first = min(self._first, *trial.intermediate_values)
            self._last[trial.state] = max(self._last[trial.state], trial.last_step)

    @property
    def whole(self) -> int | None:
        """The steps of the longest complete trial."""
        if min(self._last.values()) < 0 or (count := self._count(self._last[TrialState.COMPLETE])) < 2:
            return None
        return count

    def parameters(self) -> list[dict[str, Any]]:
        fidelity = {"name": STEPS, "type": "integer", "role": "fidelity", "low": 1}
        return [fidelity | {"high": self.whole, "target": self.whole}] if self.whole else []

    def reports(self, trial: FrozenTrial, whole: int) -> dict[int, float]:
        """By count of steps: the first value from each rung on, or the last if the trial reached none."""
        values = {self._count(step): value for step, value in sorted(trial.intermediate_values.items())}
        counts = [count for count in values if 0 < count < whole and math.isfinite(values[count])]
        firsts = (next((count for count in counts if count >= round(whole / part)), 0) for part in _RUNGS)
        return {count: values[count] for count in [each for each in firsts if each] or counts[-1:]}

    def _count(self, step: int) -> int:
        """Steps may be numbered from 0 or from 1."""
        return step + (self._first == 0)
