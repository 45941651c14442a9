"""BoTorch's default GP with log expected improvement and fixed features, on a small budget of CPU time."""

from itertools import product
from typing import Any

import numpy as np
import torch

from ..methods import botorch_log_ei as cheap  # before BoTorch, whose import it mends

# isort: split
from botorch.acquisition import LogExpectedImprovement
from botorch.models import SingleTaskGP
from botorch.optim import optimize_acqf

from ..methods.botorch_fit import fit_quickly
from ..methods.searcher import Searcher
from ..problems import Params
from .contexts import ContextProblem


class BotorchGiven(Searcher):
    """A new model at every step. The value to improve on is the best posterior mean in this context.

    That is taken over the settings tried so far, each moved to this context. The best result overall may
    be out of reach in it.
    """

    def __init__(self, problem: ContextProblem, seed: int) -> None:
        super().__init__(problem)
        cheap.set_up_torch(seed)
        self._rng = np.random.default_rng(seed)
        self._sobol = torch.quasirandom.SobolEngine(self.cube.dimension, scramble=True, seed=seed)
        self._parameters = problem.space["parameters"]

    def ask_given(self, context: Params, unrun: list[Params] | None) -> Params:
        if unrun and len(self.results) < cheap.RANDOM_ROWS:
            return unrun[self._rng.integers(len(unrun))]
        if not unrun and len(self.results) < cheap.SOBOL_POINTS:
            return self.cube.decode(self._sobol.draw(dtype=torch.double)[0].numpy()) | context
        tried = [params for params, _ in self.results]
        gains = torch.tensor([[-value] for _, value in self.results], dtype=torch.double)
        model = SingleTaskGP(self._encode(tried), gains)
        fit_quickly(model)
        with torch.no_grad():
            incumbent = model.posterior(self._encode([params | context for params in tried])).mean.max()
        criterion = LogExpectedImprovement(model, best_f=incumbent)
        rows = unrun or self._best_for_each_label(criterion, context)
        with torch.no_grad():
            return rows[int(criterion(self._encode(rows)[:, None]).argmax())]

    def ask(self, unrun: list[Params] | None) -> Params:
        return self.ask_given({}, unrun)

    def _best_for_each_label(self, criterion: Any, context: Params) -> list[Params]:
        """As `optimize_acqf_mixed` does: each combination of the free choices is fixed in turn."""
        choices = {
            p["name"]: p["values"] for p in self._parameters if "values" in p and p["name"] not in context
        }
        columns = [p["name"] for p in self._parameters for _ in p.get("values", [None])]
        found = []
        for labels in product(*choices.values()):
            fixed = context | dict(zip(choices, labels, strict=True))
            encoded = self.cube.encode(self.results[0][0] | fixed)
            point, _ = optimize_acqf(
                criterion,
                bounds=torch.tensor([[0.0] * len(columns), [1.0] * len(columns)], dtype=torch.double),
                q=1,
                num_restarts=cheap.RESTARTS,
                raw_samples=cheap.RAW_SAMPLES,
                fixed_features={i: float(encoded[i]) for i, name in enumerate(columns) if name in fixed},
                options={"maxiter": cheap.SEARCH_STEPS},
                retry_on_optimization_warning=False,
            )
            found.append(self.cube.decode(point[0].numpy()) | fixed)
        return found

    def _encode(self, rows: list[Params]) -> torch.Tensor:
        return torch.tensor(np.array([self.cube.encode(row) for row in rows]))
