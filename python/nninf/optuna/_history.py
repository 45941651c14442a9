"""What has happened in an Optuna study, kept up without going over its finished trials again."""

import math
from bisect import bisect_left, insort
from collections.abc import Mapping, Sequence
from datetime import datetime
from itertools import islice
from operator import attrgetter
from typing import Any, NamedTuple

from optuna.study import StudyDirection
from optuna.trial import FrozenTrial, TrialState

from ._constraints import Constraints, median_of_sorted
from ._layout import Sighting
from ._steps import Steps

# The system attribute in which a trial shows other processes its point, before its objective has
# asked for every parameter. It holds Optuna's internal form of each value.
CLAIM = "nninf:claim"


class Record(NamedTuple):
    """A trial as it last stood."""

    trial: FrozenTrial
    state: TrialState
    sighting: Sighting
    claim: Mapping[str, float]


class Mark(NamedTuple):
    """Enough of a record to know its trial again, and to make the record anew from it."""

    state: TrialState
    asked: int  # how many parameters
    claim: Mapping[str, float]
    started: datetime | None
    ended: datetime | None

    def fits(self, trial: FrozenTrial) -> bool:
        """Whether it is the same trial, and has come at least as far."""
        if self.state.is_finished():
            return (self.started, self.ended) == (trial.datetime_start, trial.datetime_complete)
        return self.started in (None, trial.datetime_start) and self.asked <= len(trial.params)


class History:
    def __init__(self, directions: Sequence[StudyDirection]) -> None:
        several = len(directions) > 1
        self.goals = {f"value{i}" if several else "value": d.name.lower() for i, d in enumerate(directions)}
        self.records: dict[int, Record] = {}  # by trial number
        self.constraints = Constraints()
        self.steps = Steps()
        self.has_whole_trial = False
        self._open: set[int] = set()  # the numbers below `_count` that are not known to have finished
        self._count = 0
        self._complete_values: list[float] = []  # sorted

    def update(self, trials: Sequence[FrozenTrial]) -> list[Record]:
        """Takes all of the study's trials, in order, and gives those that are new or have changed."""
        count = max(self._count, trials[-1].number + 1 if trials else 0)
        self._open.update(range(self._count, count))
        self._count = count
        changed = []
        for number in sorted(self._open):
            position = bisect_left(trials, number, key=attrgetter("number"))
            if position == len(trials) or trials[position].number != number:
                continue  # another process is still writing it
            record, before = _record_of(trials[position]), self.records.get(number)
            if before is None or _progress(before) != _progress(record):
                self.records[number] = record
                changed.append(record)
            if record.state.is_finished():
                self._close(record)
        return changed

    def marks(self) -> dict[int, Mark]:
        """By trial number."""
        return {
            number: Mark(state, len(sighting.params), claim, trial.datetime_start, trial.datetime_complete)
            for number, (trial, state, sighting, claim) in self.records.items()
        }

    def restore(self, marks: Mapping[int, Mark], trials: Mapping[int, FrozenTrial]) -> None:
        """Become the history that gave the marks, so that `update` gives what has changed since."""
        self._count = max(marks, default=-1) + 1
        self._open = set(range(self._count))
        for number, mark in marks.items():
            trial = trials[number]
            if mark.state.is_finished():
                self.records[number] = _record_of(trial)
                self._close(self.records[number])
            else:
                so_far = Sighting(dict(islice(trial.params.items(), mark.asked)), dict(trial.distributions))
                self.records[number] = Record(trial, mark.state, so_far, mark.claim)

    def result(self, trial: FrozenTrial) -> dict[str, float]:
        """What to tell, with NaN for a failure."""
        if trial.state == TrialState.FAIL:
            return dict.fromkeys(self.goals, math.nan)
        if trial.state == TrialState.COMPLETE:
            values = dict(zip(self.goals, trial.values, strict=True))
        else:
            values = dict.fromkeys(self.goals, self._pruned_value(trial))
        return values | self.constraints.values(trial)

    def _close(self, record: Record) -> None:
        self._open.remove(record.trial.number)
        self.constraints.note(record.trial)
        self.steps.note(record.trial)
        self.has_whole_trial |= record.sighting.whole
        if record.state == TrialState.COMPLETE:
            insort(self._complete_values, record.trial.values[0])

    def _pruned_value(self, trial: FrozenTrial) -> float:
        """Never better than the median. Optuna takes reports only for one objective."""
        if trial.last_step is None or len(self.goals) > 1:
            return math.nan
        last = trial.intermediate_values[trial.last_step]
        if not self._complete_values or not math.isfinite(last):
            return last
        worse = min if self.goals["value"] == "maximize" else max
        return worse(last, median_of_sorted(self._complete_values))


def enqueued_values(trial: FrozenTrial) -> Mapping[str, Any]:
    values: Mapping[str, Any] = trial.system_attrs.get("fixed_params", {})
    return values


def _record_of(trial: FrozenTrial) -> Record:
    """With copies, since a running trial's thread may go on writing to the original."""
    state, params = trial.state, dict(trial.params)
    ran = state == TrialState.COMPLETE or (state == TrialState.PRUNED and trial.last_step is not None)
    sighting = Sighting(params, dict(trial.distributions), whole=ran and bool(params))
    return Record(trial, state, sighting, trial.system_attrs.get(CLAIM, {}))


def _progress(record: Record) -> tuple[object, ...]:
    return record.state, len(record.sighting.params), record.claim
