"""BoTorch's default GP with log expected improvement, and the CPU budget of the other BoTorch peers."""

# ruff: noqa: E402

import warnings

import numpy as np
import torch

# linear_operator, which BoTorch imports, still decorates with this; recent PyTorch dropped it.
vars(torch.jit).setdefault("script", lambda function: function)

from botorch.acquisition import LogExpectedImprovement
from botorch.models import SingleTaskGP

from ..problems import Params, Problem
from .botorch_fit import fit_quickly
from .searcher import Searcher

SOBOL_POINTS = 10
REFIT_EVERY = 4  # trials; each fit starts from the last hyperparameters
FIT_STEPS = 25
RESTARTS = 3
RAW_SAMPLES = 256
SEARCH_STEPS = 25
RANDOM_ROWS = 5


def set_up_torch(seed: int) -> None:
    warnings.filterwarnings("ignore", module="botorch|gpytorch|linear_operator")
    torch.set_num_threads(1)
    torch.manual_seed(seed)


class BotorchAmongRows(Searcher):
    """On a table: fits a new model at every step, and scores every unrun row. One trial at a time."""

    def __init__(self, problem: Problem, seed: int) -> None:
        super().__init__(problem)
        set_up_torch(seed)
        assert problem.rows is not None
        self._rng = np.random.default_rng(seed)
        self._row_numbers = {tuple(row.values()): number for number, row in enumerate(problem.rows)}
        points = np.array([self.cube.encode(row) for row in problem.rows])
        spans = np.ptp(points, axis=0)
        self._points = torch.tensor((points - points.min(axis=0)) / np.where(spans > 0, spans, 1))

    def ask(self, unrun: list[Params] | None) -> Params:
        assert unrun is not None
        if len(self.results) < RANDOM_ROWS:
            return unrun[self._rng.integers(len(unrun))]
        gains = torch.tensor([[-value] for _, value in self.results], dtype=torch.double)
        model = SingleTaskGP(self._encode([row for row, _ in self.results]), gains)
        fit_quickly(model)
        with torch.no_grad():
            scores = LogExpectedImprovement(model, best_f=gains.max())(self._encode(unrun)[:, None])
        return unrun[int(scores.argmax())]

    def _encode(self, rows: list[Params]) -> torch.Tensor:
        return self._points[[self._row_numbers[tuple(row.values())] for row in rows]]
