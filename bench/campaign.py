"""One method on one problem with one seed."""

import time
from dataclasses import dataclass, field

import numpy as np

from .encoding import UnitCube
from .methods import Searcher
from .problems import Params, Problem


@dataclass
class Run:
    """After each trial: the regret, and the method's CPU seconds in `ask` and `tell`."""

    regret: list[float] = field(default_factory=list)
    seconds: list[float] = field(default_factory=list)


class UnrunRows:
    """The rows of a table that are still to be had."""

    def __init__(self, problem: Problem, rows: list[Params], rng: np.random.Generator) -> None:
        self._cube = UnitCube(problem.space)
        self.rows = [rows[int(i)] for i in rng.permutation(len(rows))]  # ties fall at random
        self._points = np.array([self._cube.encode(row) for row in self.rows])

    def take_nearest(self, params: Params) -> Params:
        nearest = int(np.argmin(np.sum((self._points - self._cube.encode(params)) ** 2, axis=1)))
        self._points = np.delete(self._points, nearest, axis=0)
        return self.rows.pop(nearest)


def run_campaign(problem: Problem, searcher: Searcher, seed: int, batch: int = 1) -> Run:
    """Spend the problem's budget, `batch` trials at a time.

    Regret is that of the best trial so far or, under noise, of the recommended settings.
    """
    rng = np.random.default_rng(4000 + seed)
    unrun = UnrunRows(problem, problem.rows, rng) if problem.rows else None
    run, least = Run(), np.inf
    while (left := problem.budget - len(run.regret)) > 0:
        asked = []
        for _ in range(min(batch, left)):
            start = time.process_time()
            params = searcher.ask(unrun.rows if unrun else None)
            seconds = time.process_time() - start
            asked.append((unrun.take_nearest(params) if unrun else params, seconds))
        for params, seconds in asked:
            value = problem.function(params)
            measured = value + problem.noise * rng.normal()
            start = time.process_time()
            searcher.tell(params, measured)
            run.seconds.append(seconds + time.process_time() - start)
            least = problem.function(searcher.recommend()) if problem.noise else min(least, value)
            run.regret.append(max(least - problem.minimum, 0.0))
    return run
