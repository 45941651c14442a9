"""The library's decisions for one run: what to start, what a failure means, and when to end."""

import json
from collections.abc import Callable
from contextlib import closing
from typing import Any

from ._arguments import to_json
from ._errors import Error, ExhaustedError
from ._external import network_calls
from ._interrupts import is_main_thread
from ._library import Asker, Handle, call, call_for_pointer
from ._stopping import Stop
from ._trial import Trial, TrialReader

_OK, _EXHAUSTED, _STOPPED = 0, 2, 5  # of nninf_kind


class Dispatcher:
    """It holds the study open until it is closed.

    `ask` gets the budget that is left, and `report` passes on the events and warnings of a change.
    """

    def __init__(
        self,
        optimizer: Handle,
        limits: dict[str, Any],
        ask: Callable[[float], Trial],
        read_trial: TrialReader,
        report: Callable[[], None],
    ) -> None:
        self._optimizer = optimizer
        self._read_trial = read_trial
        self._report = report
        self._makes_changes = limits["patience"] > 0
        self._asked: list[Trial] = []
        self._raised: list[BaseException] = []
        self._stop = Stop(optimizer, by_signals=is_main_thread())
        with closing(self._stop.handle), self._stop.handle as handle:
            self._run = Handle(call_for_pointer("run_create", handle, to_json("limits", limits)), "run_free")

        def asker(remaining: float, id_: Any, _: None) -> int:
            try:
                self._asked[:] = [ask(remaining)]
            except ExhaustedError:
                return _EXHAUSTED
            except BaseException as error:  # it must not unwind through the library
                self._raised.append(error)
                return _STOPPED
            id_[0] = self._asked[0].id
            return _OK

        self._asker = Asker(asker)

    def next(self, hold: Callable[[Trial], object]) -> Trial | None:
        """`hold` gets the trial before a subscriber or a warning can raise."""
        try:
            with network_calls(), self._optimizer, self._run as run:
                text = self._stop.text("run_next_json", run, self._asker, None)
        except Error:
            if not self._raised:
                raise
        if self._raised:
            raise self._raised.pop()
        asked = self._asked.pop() if self._asked else None
        if text == "null":
            return None
        trial = asked if asked and not self._makes_changes else self._read_trial(json.loads(text))
        hold(trial)
        if trial is not asked:
            self._report()
        return trial

    def resume(self, id_: int) -> None:
        self._call("run_resume", id_)

    def release(self, id_: int) -> None:
        if self._makes_changes:  # otherwise the trial's state says all
            self._call("run_release", id_)

    def finish(self) -> None:
        self._call("run_finish", False)

    def close(self) -> None:
        self._run.close()
        self._asker = Asker()  # it refers to this, and to the optimizer

    def _call(self, name: str, *arguments: Any) -> None:
        with self._run as run:
            call(name, run, *arguments)
        if self._makes_changes:
            self._report()
