"""nninf, through its Python package."""

import math
import warnings
from typing import Any

import numpy as np

import nninf

from ..encoding import levels
from ..methods.ours import UNGUIDED
from ..problems import Params
from .campaign import OutcomeSearcher
from .problem import OutcomeProblem, Values


class Nninf(OutcomeSearcher):
    """Like Optuna's GP, it is told whether there is noise, but not how much, nor the reference point."""

    def __init__(self, problem: OutcomeProblem, seed: int, **options: Any) -> None:
        objectives = [each | {"noisy": each["name"] in problem.noise} for each in problem.space["objectives"]]
        self.optimizer: Any = nninf.Optimizer(problem.space | {"objectives": objectives}, seed, **options)
        grid = math.prod(len(levels(parameter) or []) for parameter in problem.space["parameters"])
        self._candidates: list[Params] | None = None  # one list for every ask: nninf skips the tried rows
        if problem.rows and len(problem.rows) != grid:
            order = np.random.default_rng(seed).permutation(len(problem.rows))  # a file's order is no hint
            self._candidates = [problem.rows[int(i)] for i in order]
        self._open: list[nninf.Trial] = []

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

    def tell(self, params: Params, values: Values) -> None:
        self.optimizer.tell(self._open.pop(0), values)
