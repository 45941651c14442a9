"""One call of the user's function, here or on an executor, with its faults told from the executor's."""

import builtins
import os
import sys
import traceback
import uuid
from collections.abc import Callable
from concurrent.futures import Executor, Future
from functools import partial
from types import FunctionType
from typing import Any

from ._errors import refuse
from ._numbers import whole_number
from ._trial import Params

Catch = type[Exception] | tuple[type[Exception], ...]
# What the function returned and None, or None and the text of the exception that was caught.
Outcome = tuple[Any, str | None]

_OWN_ERROR = "_raised_by_nninf_objective"


class Evaluator:
    """Starts evaluations. Without an executor, `start` calls the function, and raises what it does."""

    def __init__(
        self,
        function: Callable[[Params], object],
        catch: Catch,
        executor: Executor | None,
        workers: int | None,
    ) -> None:
        if not callable(function):
            raise refuse("function", function, "callable")
        if workers is not None:
            workers = whole_number("workers", workers, least=1)
        if executor is None and workers not in (None, 1):
            raise refuse("workers", workers, "given together with an executor")
        if executor is not None and not isinstance(executor, Executor):
            rule = "a concurrent.futures.Executor, such as Dask's client.get_executor(pure=False)"
            raise refuse("executor", executor, rule)
        kinds = catch if isinstance(catch, tuple) else (catch,)
        if not all(isinstance(kind, type) and issubclass(kind, Exception) for kind in kinds):
            raise refuse("catch", catch, "an exception class or a tuple of them")
        self._executor = executor
        self._workers = workers
        if _is_dask(executor):
            self._task = partial(
                _by_value(_evaluate), function, kinds, (sys.modules["distributed"].Reschedule,)
            )
        else:
            self._task = partial(_evaluate, function, kinds, ())

    def start(self, params: Params) -> Future[Outcome]:
        if self._executor is not None:
            return self._executor.submit(self._task, params, uuid.uuid4().hex)
        future: Future[Outcome] = Future()
        future.set_result(self._task(params, ""))
        return future

    def capacity(self) -> int:
        """How many evaluations to have under way at once."""
        executor: Any = self._executor
        if self._workers or executor is None:
            return self._workers or 1
        # Executors have no public size. The standard ones, loky's and Dask's keep it in these places.
        if hasattr(executor, "_max_workers"):
            return int(executor._max_workers)
        if hasattr(getattr(executor, "_client", None), "nthreads"):
            return int(sum(executor._client.nthreads().values())) or 1
        return os.cpu_count() or 1


def raised_by_function(error: BaseException) -> bool:
    """Whether an evaluation's exception is the function's own. Asking removes the mark that says so."""
    return bool(vars(error).pop(_OWN_ERROR, False))


def _evaluate(
    function: Callable[[Params], object], catch: Catch, for_executor: Catch, params: Params, unique: str
) -> Outcome:
    """Runs on the worker, the one place where an exception can only be the function's.

    `unique` differs in every call, so an executor that caches by arguments, as Dask's does, never hits.
    """
    try:
        return function(params), None
    except for_executor:
        raise
    except catch as error:
        return None, "".join(traceback.format_exception_only(error)).strip()
    except Exception as error:
        vars(error)[_OWN_ERROR] = True  # it is pickled with the exception
        raise


def _is_dask(executor: Executor | None) -> bool:
    return any(kind.__module__ == "distributed.cfexecutor" for kind in type(executor).__mro__)


def _by_value(function: Callable[..., Outcome]) -> Callable[..., Outcome]:
    """A copy that Dask must send whole, since no import finds it. So its workers do not need nninf."""
    names = {"__builtins__": builtins, "traceback": traceback, "_OWN_ERROR": _OWN_ERROR}
    return FunctionType(function.__code__, names)
