"""The one-call interface, shaped like SciPy's."""

from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial, wraps
from typing import TYPE_CHECKING, Any, ParamSpec

from numpy.typing import ArrayLike

from ._box import Box, Vector, to_vector
from ._errors import Error, ExhaustedError, diagnostic_of, made_from, refuse
from ._evaluation import Catch, Evaluator
from ._frames import to_dataframe
from ._numbers import finite_number, whole_number
from ._optimizer import Optimizer
from ._run import count_finished
from ._trial import Params, Trial

if TYPE_CHECKING:
    import pandas

_Arguments = ParamSpec("_Arguments")

# SciPy's arguments that have no meaning here, and what to do without them.
_INSTEAD = {
    "callback": "use progress=True, or Optimizer.subscribe",
    "constraints": "put them in the space of an Optimizer",
    "hess": "the search uses no derivatives of f",
    "jac": "the search uses no derivatives of f",
    "maxfev": "budget limits the evaluations",
    "maxfun": "budget limits the evaluations",
    "maxiter": "budget limits the evaluations",
    "options": "budget limits the evaluations",
    "tol": "budget, target and gain say when to stop",
}


@dataclass(frozen=True, eq=False)
class Result:
    """The best point `x`, its value `fun`, and the number of evaluations, failed ones included.

    `success` is false if a target was given and missed. `message` says why the run ended.
    """

    x: Vector
    fun: float
    nfev: int
    trials: list[Trial] = field(repr=False)
    success: bool = True
    message: str = ""

    def to_dataframe(self) -> "pandas.DataFrame":
        """A row a trial, indexed by id: `x0`, `x1`, ..., `value`, `stderr`, `state` and any `failure`."""
        parameters = [{"name": name, "type": "real"} for name in self.trials[0].params]
        return to_dataframe(self.trials, parameters, ["value"])


def _also_in_scipys_order(function: Callable[_Arguments, Result]) -> Callable[_Arguments, Result]:
    """Accept `(f, x0, bounds=...)`: once `bounds` is named, a second positional argument is the start."""

    @wraps(function)
    def reordered(*positional: Any, **named: Any) -> Result:
        if len(positional) == 2 and "bounds" in named and "x0" not in named:
            named["x0"], positional = positional[1], positional[:1]
        return function(*positional, **named)

    return reordered


@_also_in_scipys_order
def minimize(
    f: Callable[..., float],
    bounds: ArrayLike,
    budget: int = 100,
    seed: int = 0,
    *,
    x0: ArrayLike | None = None,
    args: Any = (),
    target: float | None = None,
    gain: float | None = None,
    noisy: bool = False,
    executor: Executor | None = None,
    workers: int | None = None,
    progress: bool = False,
    catch: Catch = (),
    **options: Any,
) -> Result:
    """Minimise `f(x, *args)` in `budget` evaluations, within a (low, high) pair for each element of `x`.

    `x0` is evaluated first. `noisy` says that `f` varies between calls. `target`, `gain`, `executor`,
    `workers`, `progress` and `catch` are as in `Optimizer.run`. The other options, such as `method` and
    `study`, go to `Optimizer`.
    """
    if not callable(f):
        raise refuse("f", f, "callable")
    if options.get("goal") not in (None, "minimize"):
        raise refuse("goal", options["goal"], "'minimize' here; negate f, or use Optimizer.run")
    for name, advice in _INSTEAD.items():
        if options.get(name) is not None:
            raise refuse(name, options[name], f"left out: {advice}")
    budget = whole_number("budget", budget, least=1)
    target = None if target is None else finite_number("target", target)
    if gain is not None and finite_number("gain", gain) < 0:
        raise refuse("gain", gain, "at least 0")
    box = Box(bounds, x0)
    function = partial(_call_with_vector, f, args if isinstance(args, tuple) else (args,))
    Evaluator(function, catch, executor, workers)  # refuses bad arguments before a study is touched
    with Optimizer(box.space(noisy), seed, **options) as optimizer:
        is_done = target is not None and optimizer.has_reached(target)
        if box.start and count_finished(optimizer.trials) < budget and not is_done:
            _begin_with(optimizer, box.start)
        optimizer.run(
            function,
            budget,
            target=target,
            gain=gain,
            executor=executor,
            workers=workers,
            progress=progress,
            catch=catch,
        )
        return _result(optimizer, budget, target, gain)


def _begin_with(optimizer: Optimizer, start: Params) -> None:
    """Make `start` the run's first trial, unless a resumed study has evaluated it."""
    if count_finished(trial for trial in optimizer.trials if trial.params == start) == 0:
        with suppress(ExhaustedError):  # the study holds it already
            optimizer._backlog.add([optimizer.ask(candidates=[start]).id])


def _result(optimizer: Optimizer, budget: int, target: float | None, gain: float | None) -> Result:
    best, trials = optimizer.best, optimizer.trials
    evaluations = count_finished(trials)
    if best is None or best.value is None:
        cause = next((f"; the first cause was: {trial.failure}" for trial in trials if trial.failure), "")
        message = f"all {evaluations} evaluations failed, so there is no best point{cause}"
        raise made_from(Error, diagnostic_of("no_result", message))
    success = target is None or optimizer.has_reached(target)
    message = f"used the budget of {budget} evaluations" if evaluations >= budget else "tried every point"
    if gain is not None and evaluations < budget and optimizer.can_stop(gain, budget - evaluations):
        message = f"stopped where a gain of {gain} had become unlikely"
    if target is not None:
        message = (
            f"reached the target {target}" if success else f"{message} without reaching the target {target}"
        )
    return Result(to_vector(best.params), best.value, evaluations, trials, success, message)


def _call_with_vector(f: Callable[..., float], args: tuple[Any, ...], params: Params) -> float:
    return f(to_vector(params), *args)
