"""One method on one problem with one seed."""

import time
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from .encoding import UnitCube
from .methods.searcher import Searcher, Solver
from .problems import Array, Problem


@dataclass
class Run:
    """After each trial: the regret, and the CPU seconds in `ask` and `tell` if they were kept."""

    regret: list[float] = field(default_factory=list)
    seconds: list[float] = field(default_factory=list)
    unguided: int = 0  # trials in all that were random because the model failed


def run_campaign(problem: Problem, searcher: Searcher, seed: int, batch: int = 1) -> Run:
    """Spend the problem's budget, `batch` trials at a time.

    Regret is that of the best trial so far or, under noise, of the recommended settings.
    """
    rng = np.random.default_rng(4000 + seed)
    # Shuffled, so that ties fall at random.
    unrun = [problem.rows[int(i)] for i in rng.permutation(len(problem.rows))] if problem.rows else None
    run, least = Run(), np.inf
    while (left := problem.budget - len(run.regret)) > 0:
        start = time.process_time()
        asked = searcher.ask_batch(min(batch, left), unrun)
        asking = (time.process_time() - start) / len(asked)
        for params in asked:
            if unrun is not None:
                try:
                    unrun.remove(params)
                except ValueError:
                    raise RuntimeError(f"the method asked for {params}, which is not an unrun row") from None
            value = problem.function(params)
            measured = value + problem.noise * rng.normal()
            start = time.process_time()
            searcher.tell(params, measured)
            run.seconds.append(asking + time.process_time() - start)
            least = problem.function(searcher.recommend()) if problem.noise else min(least, value)
            run.regret.append(max(least - problem.minimum, 0.0))
    run.unguided = searcher.unguided
    return run


class BudgetSpentError(Exception):
    """Ends a solver's loop."""


def run_solver(problem: Problem, solver: Solver, seed: int) -> Run:
    """Let a solver call a problem with exact values, until the budget is spent."""
    cube = UnitCube(problem.space)
    values: list[float] = []

    def objective(point: Array) -> float:
        if len(values) == problem.budget:
            raise BudgetSpentError
        values.append(problem.function(cube.decode(np.asarray(point))))
        return values[-1]

    with suppress(BudgetSpentError):
        solver(objective, cube.dimension, seed)
    return Run(np.maximum(np.minimum.accumulate(values) - problem.minimum, 0).tolist())
