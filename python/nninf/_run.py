"""The loop of ask, evaluate and tell: in this thread, or on an executor."""

import os
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any

from ._arguments import number, refuse, whole_number
from ._errors import ExhaustedError
from ._progress import progress_bar
from ._trial import Params, Trial

if TYPE_CHECKING:
    from ._optimizer import Optimizer

Catch = type[Exception] | tuple[type[Exception], ...]


def run(
    optimizer: "Optimizer",
    function: Callable[[Params], float],
    budget: int,
    executor: Executor | None,
    workers: int | None,
    progress: bool,
    catch: Catch,
) -> None:
    """See `Optimizer.run`."""
    budget = whole_number("budget", budget)
    if not callable(function):
        raise refuse("function", function, "callable")
    if executor is None and workers not in (None, 1):
        raise refuse("workers", workers, "given together with an executor")
    if executor is not None and not isinstance(executor, Executor):
        raise refuse(
            "executor", executor, "a concurrent.futures.Executor, such as Dask's client.get_executor()"
        )
    kinds = catch if isinstance(catch, tuple) else (catch,)
    if not all(isinstance(kind, type) and issubclass(kind, Exception) for kind in kinds):
        raise refuse("catch", catch, "an exception class or a tuple of them")
    if workers is not None:
        workers = whole_number("workers", workers, least=1)

    finished = sum(trial.state in ("complete", "failed") for trial in optimizer.trials)
    loop = _Loop(optimizer, function, budget - finished, catch)
    with progress_bar(optimizer, finished, budget, shown=progress):
        if executor is None:
            loop.run_serially()
        else:
            loop.run_on(executor, workers or _worker_count(executor))


class _Loop:
    def __init__(
        self, optimizer: "Optimizer", function: Callable[[Params], float], left: int, catch: Catch
    ) -> None:
        self._optimizer = optimizer
        self._function = function
        self._left = left
        self._catch = catch
        self._running: dict[Future[float], Trial] = {}

    def run_serially(self) -> None:
        while trial := self._next_trial():
            self._record(trial, partial(self._function, trial.params))

    def run_on(self, executor: Executor, workers: int) -> None:
        """Give each worker a new trial as soon as it finishes one."""
        try:
            while True:
                while len(self._running) < workers and (trial := self._next_trial()):
                    self._submit(executor, trial)
                if not self._running:
                    return
                done, _ = wait(self._running, return_when=FIRST_COMPLETED)
                for future in [future for future in self._running if future in done]:
                    self._record(self._running.pop(future), future.result)
        except BaseException as error:
            self._wind_down(patiently=isinstance(error, Exception))
            raise

    def _next_trial(self) -> Trial | None:
        if self._left <= 0:
            return None
        try:
            trial = self._optimizer.ask()
        except ExhaustedError:
            return None
        self._left -= 1
        return trial

    def _submit(self, executor: Executor, trial: Trial) -> None:
        try:
            self._running[executor.submit(self._function, trial.params)] = trial
        except BaseException:
            self._optimizer.cancel(trial)
            raise

    def _record(self, trial: Trial, evaluate: Callable[[], float]) -> None:
        try:
            value = number("the function's result", evaluate())
        except self._catch:
            self._optimizer.fail(trial)
        except BaseException:
            self._optimizer.cancel(trial)
            raise
        else:
            self._optimizer.tell(trial, value)

    def _wind_down(self, patiently: bool) -> None:
        """Keep the results of the evaluations under way. After Ctrl-C, unfinished ones stay pending."""
        for future, trial in self._running.items():
            # Dask cancels even a running task, so only an interrupt cancels.
            if patiently or future.done() or future.cancel():
                with suppress(Exception):  # the first error is the one to raise
                    self._record(trial, future.result)


def _worker_count(executor: Any) -> int:
    """Executors have no public size. The standard ones, loky's and Dask's keep it in these places."""
    if hasattr(executor, "_max_workers"):
        return int(executor._max_workers)
    if hasattr(getattr(executor, "_client", None), "nthreads"):
        return int(sum(executor._client.nthreads().values())) or 1
    return os.cpu_count() or 1
