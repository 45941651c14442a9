"""An nninf optimizer that holds an Optuna study's trials, in one layout."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any, cast

from .._arguments import to_json
from .._errors import Diagnostic, InvalidInputError, diagnostic_of
from .._optimizer import Optimizer
from .._trial import Params
from ._history import History, Record, enqueued_values
from ._layout import Layout
from ._steps import STEPS

_UNTRANSLATABLE = (TypeError, ValueError, OverflowError)


class Mirror:
    def __init__(
        self,
        layout: Layout,
        history: History,
        noisy: bool,
        warn: Callable[[Diagnostic], None],
        **options: Any,
    ) -> None:
        self.layout, self._history, self._warn = layout, history, warn
        objectives = [{"name": name, "goal": goal, "noisy": noisy} for name, goal in history.goals.items()]
        limits = [
            {"name": name, "op": "<=", "value": 0, "noisy": noisy} for name in history.constraints.outcomes()
        ]
        self._whole = history.steps.whole
        self._at_target: Params = {STEPS: self._whole} if self._whole else {}
        parameters = layout.parameters() + history.steps.parameters()
        space = {"objectives": objectives, "outcome_constraints": limits, "parameters": parameters}
        self.optimizer = _Relaying(warn, space, **options)
        self._pending: dict[int, tuple[int, Params]] = {}  # nninf's id and point, by Optuna's trial number

    def ask(self, number: int, fixed: Params) -> Params:
        """A point for Optuna's trial `number`, in place of any that it had."""
        self._forget(number)
        trial = self.optimizer.ask(fixed=fixed | self._at_target)
        point = {key: value for key, value in trial.params.items() if key not in self._at_target}
        self._pending[number] = trial.id, point
        return point

    def follow(self, records: Iterable[Record]) -> None:
        """Learn what has happened to these trials. A finished one must come only once."""
        new, reports = [], []
        for record in records:
            number, point = record.trial.number, self._point(record)
            if point is not None and record.state.is_finished():
                reports += self._reports(record, point)
            if number in self._pending and self._pending[number][1] != point:
                self._forget(number)
            if number in self._pending and record.state.is_finished():
                self.optimizer.tell(self._pending.pop(number)[0], self._history.result(record.trial))
            elif number not in self._pending and point is not None:
                new.append((record, point))
        if new:
            self._add(new)
        for report in reports:
            with suppress(InvalidInputError):  # the trial itself has been left out, with a warning
                self.optimizer.add_earlier([report])

    def _reports(self, record: Record, point: Params) -> list[dict[str, Any]]:
        """Its intermediate values, as experiments at cheaper fidelities."""
        values = self._history.steps.reports(record.trial, self._whole) if self._whole else {}
        return [{"params": point | {STEPS: steps}, "values": {"value": v}} for steps, v in values.items()]

    def _point(self, record: Record) -> Params | None:
        """Where the trial ran or will run, or None if that is unknown."""
        sighting, finished = record.sighting, record.state.is_finished()
        if not finished:
            sighting = sighting._replace(params={**enqueued_values(record.trial), **sighting.params})
        try:
            if not (record.claim or sighting.params) or (finished and not sighting.params):
                return None
            if not (finished or record.claim) and any(self.layout.lacking(sighting.params)):
                return None
            return self.layout.point(sighting, self._planned(record))
        except _UNTRANSLATABLE as error:
            self._leave_out(record, error)
            return None

    def _planned(self, record: Record) -> Params:
        """The point held for the trial, unless it has since claimed another, as it does after a collision."""
        if record.trial.number in self._pending:
            held = self._pending[record.trial.number][1]
            if not record.claim or self.layout.claim(held) == record.claim:
                return held
        return self.layout.claimed(record.claim)

    def _add(self, new: Sequence[tuple[Record, Params]]) -> None:
        try:
            ids = self.optimizer.add_earlier([self._experiment(record, point) for record, point in new])
        except InvalidInputError as error:
            if len(new) == 1:
                self._leave_out(new[0][0], error)
            else:
                self._add(new[: len(new) // 2])
                self._add(new[len(new) // 2 :])
            return
        for (record, point), ours in zip(new, ids, strict=True):
            if not record.state.is_finished():
                self._pending[record.trial.number] = ours, point

    def _experiment(self, record: Record, point: Params) -> dict[str, Any]:
        point = point | self._at_target
        if not record.state.is_finished():
            return {"params": point}
        values = self._history.result(record.trial).items()
        return {"params": point, "values": {name: v if math.isfinite(v) else "failed" for name, v in values}}

    def _leave_out(self, record: Record, error: Exception) -> None:
        if record.state.is_finished():
            number = record.trial.number
            message = f"trial {number} does not fit the present space, and teaches nothing: {error}"
            self._warn(diagnostic_of("row_left_out", message, trial=number))

    def _forget(self, number: int) -> None:
        if number in self._pending:
            self.optimizer.cancel(self._pending.pop(number)[0])


class _Relaying(Optimizer):
    """It hands its warnings to a function, so that a study hears each once, however often it is mirrored."""

    def __init__(self, warn: Callable[[Diagnostic], None], space: Mapping[str, Any], **options: Any) -> None:
        self._warn = warn
        super().__init__(space, **options)

    def add_earlier(self, experiments: Sequence[Mapping[str, Any]]) -> list[int]:
        """All or none. In Optuna a trial outside the present ranges is no slip, so there is no warning."""
        records = self._query(
            "add_json", to_json("trials", [{**each, "earlier": True} for each in experiments])
        )
        self._take_diagnostics()
        return [record["id"] for record in records]

    def __reduce__(self) -> tuple[Any, ...]:
        return self._reopened, (self._warn, self.save())

    @classmethod
    def _reopened(cls, warn: Callable[[Diagnostic], None], text: str) -> Optimizer:
        optimizer = cast(_Relaying, cls._from_text(text))
        optimizer._warn = warn
        optimizer._take_diagnostics()  # the original has given them
        optimizer.keep_pending()
        return optimizer

    def _report(self) -> None:
        for diagnostic in self._take_diagnostics():
            self._warn(diagnostic)
