"""nninf, through its Python package."""

import math
import warnings
from functools import partial
from typing import Any

import numpy as np

import nninf

from ..encoding import levels
from ..problems import Params, Problem
from .searcher import Searcher

UNGUIDED = "the model gave no finite score, so its settings are random"


class Nninf(Searcher):
    """Like Optuna's GP, it is told whether there is noise, but not how much."""

    def __init__(self, problem: Problem, seed: int, **options: Any) -> None:
        super().__init__(problem)
        objective = problem.space["objectives"][0] | {"noisy": problem.noise > 0}
        self._create = partial(nninf.Optimizer, problem.space | {"objectives": [objective]}, seed, **options)
        self.optimizer = self._create()
        grid = math.prod(len(levels(parameter) or []) for parameter in problem.space["parameters"])
        self._candidates: list[Params] | None = None  # one list for every ask: nninf skips the tried rows
        if problem.rows and len(problem.rows) != grid:
            order = np.random.default_rng(seed).permutation(len(problem.rows))  # a file's order is no hint
            self._candidates = [problem.rows[int(i)] for i in order]
        self._open: list[nninf.Trial] = []

    def ask(self, unrun: list[Params] | None) -> Params:
        return self.ask_batch(1, unrun)[0]

    def ask_batch(self, count: int, unrun: list[Params] | None) -> list[Params]:
        with warnings.catch_warnings(record=True) as caught:
            warnings.filterwarnings("always", f".*{UNGUIDED}")
            trials = self.optimizer.ask(count, candidates=self._candidates)
        for warning in caught:
            if UNGUIDED in str(warning.message):
                self.unguided += 1
            else:
                warnings.showwarning(warning.message, warning.category, warning.filename, warning.lineno)
        self._open += trials
        return [trial.params for trial in trials]

    def tell(self, params: Params, value: float) -> None:
        if self._open:
            self.optimizer.tell(self._open.pop(0), value)
        else:
            self.optimizer.add(params, value)

    def recommend(self) -> Params:
        best = self.optimizer.best
        assert best is not None
        return best.params


class ColdNninf(Nninf):
    """A new optimizer for each trial, given only the results so far, as `nninf suggest` is."""

    def ask_batch(self, count: int, unrun: list[Params] | None) -> list[Params]:
        self.optimizer = self._create()
        for params, value in self.results:
            self.optimizer.add(params, value)
        return super().ask_batch(count, unrun)

    def tell(self, params: Params, value: float) -> None:
        self.results.append((params, value))
        super().tell(params, value)
