"""The loop of ask, evaluate and tell: in this thread, or on an executor."""

import reprlib
import threading
from collections.abc import Iterable
from concurrent.futures import Future
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, Protocol

from ._dispatcher import Dispatcher
from ._errors import Error, InvalidInputError, StorageError, diagnostic_of, refuse, warn
from ._evaluation import Evaluator, Outcome, raised_by_function
from ._interrupts import interrupt_deferred
from ._numbers import finite_number
from ._outcomes import Measured, Outcomes
from ._trial import Trial

# Trial ids, each with its evaluation once that has started.
Evaluations = dict[int, Future[Outcome] | None]

_AFTER_REFUSAL = "tell its result yourself, or the next run evaluates it again"


class Study(Protocol):
    """What the loop needs of an `Optimizer`."""

    @property
    def pending(self) -> list[Trial]: ...
    def tell(self, trial: int, value: Measured) -> None: ...
    def fail(self, trial: int, why: str) -> None: ...
    def cancel(self, trial: int) -> None: ...


class Backlog:
    """Pending trials that nobody is working on. `ask` does not offer them again, so the next run does."""

    def __init__(self) -> None:
        self._evaluations: Evaluations = {}
        self._lock = threading.Lock()

    def add(self, ids: Iterable[int]) -> None:
        self.put_back(dict.fromkeys(ids))

    def put_back(self, evaluations: Evaluations) -> None:
        with self._lock:
            self._evaluations |= evaluations

    def take(self) -> Evaluations:
        with self._lock:
            taken, self._evaluations = self._evaluations, {}
        return taken

    def ids(self) -> list[int]:
        with self._lock:
            return list(self._evaluations)


def count_finished(trials: Iterable[Trial]) -> int:
    return sum(trial.state in ("complete", "failed") for trial in trials)


def cost_budget(budget: object) -> float:
    if (cost := finite_number("budget", budget)) < 0:
        raise refuse("budget", budget, "at least 0")
    return cost


class Loop:
    """One run. However it ends, each trial that it took is either settled or back in the backlog."""

    def __init__(
        self,
        study: Study,
        dispatcher: Dispatcher,
        outcomes: Outcomes,
        backlog: Backlog,
        evaluator: Evaluator,
    ) -> None:
        self._study = study
        self._dispatcher = dispatcher
        self._outcomes = outcomes
        self._backlog = backlog
        self._evaluator = evaluator
        self._held: Evaluations = {}
        self._running: set[int] = set()
        self._refused: dict[int, str] = {}  # what the function returned, if the study would not take it
        # Not `concurrent.futures.wait`, which sleeps for ever on a future that `shutdown` has cancelled.
        self._ended: SimpleQueue[int] = SimpleQueue()

    def run(self) -> None:
        """Give each worker a new trial as soon as it finishes one."""
        try:
            with interrupt_deferred():
                self._held = self._backlog.take()
            self._tell_late_results()
            workers = self._evaluator.capacity()
            while True:
                while len(self._running) < workers and (trial := self._next_trial()):
                    self._start(trial)
                if not self._running:
                    return self._dispatcher.finish()
                self._settle_next()
        except Exception:
            self._refused.clear()  # the error shows that one
            while self._running:
                with suppress(Exception):  # the first error is the one to raise
                    self._settle_next()
            raise
        finally:
            self._leave()

    def _tell_late_results(self) -> None:
        """An earlier run's evaluations may have finished since. The others start afresh."""
        for id_ in sorted(self._held):
            self._tell_if_returned(id_)
            if id_ in self._held and self._is_pending(id_):
                self._held[id_] = None
                self._dispatcher.resume(id_)
            else:
                self._held.pop(id_, None)

    def _next_trial(self) -> Trial | None:
        # Ctrl-C stops the search, but must not lose a trial that it has just made.
        with interrupt_deferred():
            return self._dispatcher.next(lambda trial: self._held.update({trial.id: None}))

    def _start(self, trial: Trial) -> None:
        try:
            future = self._held[trial.id] = self._evaluator.start(trial.params)
        except Exception as error:
            self._cancel_if_to_blame(trial.id, error)
            raise
        ended = self._ended
        future.add_done_callback(lambda _: ended.put(trial.id))
        self._running.add(trial.id)

    def _settle_next(self) -> None:
        """Wait for an evaluation to end."""
        id_ = self._ended.get()
        self._running.remove(id_)
        future = self._held[id_]
        assert future is not None
        try:
            returned, caught = future.result()
        except Exception as error:
            self._cancel_if_to_blame(id_, error)
            raise
        finally:
            del future  # it and its exception's traceback would form a cycle that holds the study's lock
        if caught is None:
            self._tell(id_, returned)
        else:
            self._study.fail(id_, caught)
        del self._held[id_]
        self._dispatcher.release(id_)

    def _cancel_if_to_blame(self, id_: int, error: Exception) -> None:
        """If the executor is at fault, the trial stays pending."""
        if raised_by_function(error):
            self._study.cancel(id_)

    def _tell(self, id_: int, returned: Any) -> None:
        outcomes = self._outcomes
        try:
            if outcomes.all_failed(returned):
                self._study.fail(id_, f"the function returned {reprlib.repr(returned)}")
            else:
                self._study.tell(id_, returned)
        except InvalidInputError as error:
            if not self._is_pending(id_):
                raise
            named = outcomes.are_named_in(returned)
            if returned is None or not (named or len(outcomes.names) > 1):
                self._study.cancel(id_)
                raise
            # It may hold real measurements, so the trial waits for them to be told properly.
            self._held[id_] = None
            shown = self._refused[id_] = repr(dict(returned.items()) if named else returned)
            raise InvalidInputError(
                f"{error}. Trial {id_} gave {shown} and stays pending: {_AFTER_REFUSAL}"
            ) from None

    def _is_pending(self, id_: int) -> bool:
        return any(trial.id == id_ for trial in self._study.pending)

    def _tell_if_returned(self, id_: int) -> None:
        """An exception does not count here: Ctrl-C, which also reaches child processes, may be its cause."""
        outcome = _outcome(self._held[id_])
        if outcome and outcome[1] is None:
            if self._is_pending(id_):
                self._tell(id_, outcome[0])
            del self._held[id_]

    def _leave(self) -> None:
        """Without waiting, keep every result that has come in. What is left stays pending."""
        unstored = []
        try:
            for future in self._held.values():
                if future is not None:
                    future.cancel()  # stops only one that has not begun
            for id_ in list(self._held):
                try:
                    self._tell_if_returned(id_)
                except StorageError:
                    unstored.append(id_)
                except (Error, Warning):
                    pass  # the first error is the one to raise
        finally:
            # An exception's traceback would keep the optimizer alive, and with it the study's lock.
            self._backlog.put_back(
                {id_: None if _ended_badly(future) else future for id_, future in self._held.items()}
            )
        results = [f"trial {id_} gave {got[0]!r}" for id_ in unstored if (got := _outcome(self._held[id_]))]
        self._held = {}
        if results:
            message = (
                f"the study could not store these results: {', '.join(results)}. "
                "The next run on this optimizer stores them; or tell them yourself"
            )
            warn(diagnostic_of("result_not_stored", message))
        for id_, shown in self._refused.items():
            message = f"trial {id_} gave {shown}, which was refused, and stays pending: {_AFTER_REFUSAL}"
            warn(diagnostic_of("result_not_stored", message, trial=id_))


def _ended_badly(future: Future[Outcome] | None) -> bool:
    return future is not None and future.done() and (future.cancelled() or future.exception() is not None)


def _outcome(future: Future[Outcome] | None) -> Outcome | None:
    return future.result() if future is not None and future.done() and not _ended_badly(future) else None
