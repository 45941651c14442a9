"""The one-call interface, shaped like SciPy's."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arguments import refuse, whole_number
from ._errors import Error
from ._optimizer import Optimizer
from ._run import Catch
from ._trial import Params, Trial, to_dataframe

if TYPE_CHECKING:
    import pandas

Vector = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Result:
    """The best point `x`, its value `fun`, and the number of evaluations, failed ones included."""

    x: Vector
    fun: float
    nfev: int
    trials: list[Trial] = field(repr=False)

    def to_dataframe(self) -> "pandas.DataFrame":
        """A row a trial, indexed by id: `x0`, `x1`, ..., `value`, `stderr` and `state`."""
        return to_dataframe(self.trials, list(self.trials[0].params), "value")


def minimize(
    f: Callable[[Vector], float],
    bounds: ArrayLike,
    budget: int = 100,
    seed: int = 0,
    *,
    noisy: bool = False,
    executor: Executor | None = None,
    workers: int | None = None,
    progress: bool = False,
    catch: Catch = (),
    **options: Any,
) -> Result:
    """Minimise `f(x)` in `budget` evaluations, within a (low, high) pair for each element of `x`.

    `noisy` says that `f` varies between calls. `executor`, `workers`, `progress` and `catch` are as
    in `Optimizer.run`. The other options, such as `method` and `study`, go to `Optimizer`.
    """
    if not callable(f):
        raise refuse("f", f, "callable")
    if options.get("goal") not in (None, "minimize"):
        raise refuse("goal", options["goal"], "'minimize' here; negate f, or use Optimizer.run")
    budget = whole_number("budget", budget, least=1)
    with Optimizer(_box(bounds, noisy), seed, **options) as optimizer:
        optimizer.run(
            partial(_call_with_vector, f),
            budget,
            executor=executor,
            workers=workers,
            progress=progress,
            catch=catch,
        )
        best, trials = optimizer.best, optimizer.trials
    evaluations = sum(trial.state in ("complete", "failed") for trial in trials)
    if best is None or best.value is None:
        raise Error(f"all {evaluations} evaluations failed, so there is no best point")
    return Result(_vector(best.params), best.value, evaluations, trials)


def _box(bounds: Any, noisy: bool) -> dict[str, Any]:
    rule = "a (low, high) pair for each input"
    try:
        is_scipy = hasattr(bounds, "lb")
        pairs = np.array(np.column_stack([bounds.lb, bounds.ub]) if is_scipy else list(bounds), dtype=float)
    except (TypeError, ValueError):
        raise refuse("bounds", bounds, rule) from None
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise refuse("bounds", bounds, rule)
    parameters = []
    for i, (low, high) in enumerate(pairs.tolist()):
        if not -np.inf < low < high < np.inf:
            raise refuse(f"bounds[{i}]", (low, high), "finite, with low below high")
        parameters.append({"name": f"x{i}", "type": "real", "low": low, "high": high})
    return {"objectives": [{"name": "value", "goal": "minimize", "noisy": noisy}], "parameters": parameters}


def _vector(params: Params) -> Vector:
    return np.array(list(params.values()))


def _call_with_vector(f: Callable[[Vector], float], params: Params) -> float:
    return f(_vector(params))
