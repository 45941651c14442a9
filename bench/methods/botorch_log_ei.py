"""BoTorch's default GP with log expected improvement, on a small budget of CPU time."""

# ruff: noqa: E402

import warnings
from typing import Any

import numpy as np
import torch

# linear_operator, which BoTorch imports, still decorates with this; recent PyTorch dropped it.
vars(torch.jit).setdefault("script", lambda function: function)

from botorch.acquisition import LogExpectedImprovement
from botorch.models import SingleTaskGP
from botorch.optim import optimize_acqf
from botorch.optim.fit import fit_gpytorch_mll_scipy
from gpytorch.mlls import ExactMarginalLogLikelihood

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


class BotorchLogEi(Searcher):
    """Integers and choices are relaxed to reals, and told at their rounded values."""

    def __init__(self, problem: Problem, seed: int) -> None:
        super().__init__(problem)
        set_up_torch(seed)
        self._sobol = torch.quasirandom.SobolEngine(self.cube.dimension, scramble=True, seed=seed)
        self._noisy = problem.noise > 0
        self._points: list[Any] = []
        self._hyperparameters: dict[str, Any] = {}
        self._incumbent: Params | None = None

    def ask(self, unrun: list[Params] | None) -> Params:
        if len(self.results) < SOBOL_POINTS:
            return self.cube.decode(self._sobol.draw(dtype=torch.double)[0].numpy())
        points = torch.tensor(np.array(self._points))
        gains = torch.tensor([[-value] for _, value in self.results], dtype=torch.double)
        model = self._fit(points, gains)
        if self._noisy:
            gains = model.posterior(points).mean.detach()
            self._incumbent = self.results[int(gains.argmax())][0]
        point, _ = optimize_acqf(
            LogExpectedImprovement(model, best_f=gains.max()),
            bounds=torch.stack([torch.zeros_like(points[0]), torch.ones_like(points[0])]),
            q=1,
            num_restarts=RESTARTS,
            raw_samples=RAW_SAMPLES,
            options={"maxiter": SEARCH_STEPS, "sample_around_best": True},
            retry_on_optimization_warning=False,
        )
        return self.cube.decode(point[0].numpy())

    def tell(self, params: Params, value: float) -> None:
        super().tell(params, value)
        self._points.append(self.cube.encode(params))

    def recommend(self) -> Params:
        """The observed point with the best posterior mean."""
        return self._incumbent or super().recommend()

    def _fit(self, points: torch.Tensor, gains: torch.Tensor) -> Any:
        model = SingleTaskGP(points, gains)
        for name, parameter in model.named_parameters():
            parameter.data = self._hyperparameters.get(name, parameter.data)
        if (len(points) - SOBOL_POINTS) % REFIT_EVERY == 0:
            likelihood = ExactMarginalLogLikelihood(model.likelihood, model).train()
            fit_gpytorch_mll_scipy(likelihood, options={"maxiter": FIT_STEPS})
            self._hyperparameters = {name: p.detach() for name, p in model.named_parameters()}
        return model.eval()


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
