"""nninf, through its Python package."""

import math
from functools import partial
from typing import Any

import nninf

from ..encoding import levels
from ..problems import Params, Problem
from .searcher import Searcher


class Nninf(Searcher):
    """Like Optuna's GP, it is told whether there is noise, but not how much."""

    def __init__(self, problem: Problem, seed: int, **options: Any) -> None:
        super().__init__(problem)
        objective = problem.space["objectives"][0] | {"noisy": problem.noise > 0}
        self._create = partial(nninf.Optimizer, problem.space | {"objectives": [objective]}, seed, **options)
        self._optimizer = self._create()
        grid = math.prod(len(levels(parameter) or []) for parameter in problem.space["parameters"])
        self._needs_candidates = problem.rows is not None and len(problem.rows) != grid
        self._open: list[nninf.Trial] = []

    def ask(self, unrun: list[Params] | None) -> Params:
        self._open.append(self._optimizer.ask(candidates=unrun if self._needs_candidates else None))
        return self._open[-1].params

    def tell(self, params: Params, value: float) -> None:
        if not self._open:
            self._optimizer.add(params, value)
            return
        trial = self._open.pop(0)
        if trial.params != params:
            raise RuntimeError(f"nninf asked for {trial.params}, which is not an unrun row")
        self._optimizer.tell(trial, value)

    def recommend(self) -> Params:
        best = self._optimizer.best
        assert best is not None
        return best.params


class ColdNninf(Nninf):
    """A new optimizer for each trial, given only the results so far, as `nninf suggest` is."""

    def ask(self, unrun: list[Params] | None) -> Params:
        self._optimizer = self._create()
        for params, value in self.results:
            self._optimizer.add(params, value)
        return super().ask(unrun)

    def tell(self, params: Params, value: float) -> None:
        self.results.append((params, value))
        super().tell(params, value)
