"""BoTorch's default GP for each outcome, with qLogNEHVI, on a small budget of CPU time."""

from operator import itemgetter
from typing import Any

import numpy as np
import torch

# This comes before BoTorch, which it lets recent PyTorch import.
from ..methods.botorch_log_ei import RAW_SAMPLES, RESTARTS, SEARCH_STEPS, SOBOL_POINTS, set_up_torch

# isort: split
from botorch.acquisition.multi_objective.logei import qLogNoisyExpectedHypervolumeImprovement
from botorch.acquisition.multi_objective.objective import IdentityMCMultiOutputObjective
from botorch.models import ModelListGP, SingleTaskGP
from botorch.optim import optimize_acqf
from botorch.sampling import SobolQMCNormalSampler

from ..encoding import UnitCube
from ..methods.botorch_fit import fit_quickly
from ..problems import Array, Params
from .campaign import OutcomeSearcher
from .problem import MissedHypervolume, OutcomeProblem, Values

POSTERIOR_SAMPLES = 32


class BotorchNehvi(OutcomeSearcher):
    """One trial at a time. It needs a reference point, and alone is told the one that measures it."""

    def __init__(self, problem: OutcomeProblem, seed: int) -> None:
        set_up_torch(seed)
        assert isinstance(problem.regret, MissedHypervolume)
        self._problem, self._cube = problem, UnitCube(problem.space)
        self._reference_point = (-problem.regret.reference_point).tolist()
        self._sobol = torch.quasirandom.SobolEngine(self._cube.dimension, scramble=True, seed=seed)
        self._points: list[Array] = []
        self._outcomes: list[list[float]] = []  # the gains, then the excesses over the limits

    def ask_batch(self, count: int, unrun: list[Params] | None) -> list[Params]:
        assert count == 1
        if len(self._points) < SOBOL_POINTS:
            return [self._cube.decode(self._sobol.draw(dtype=torch.double)[0].numpy())]
        dimension = self._cube.dimension
        point, _ = optimize_acqf(
            self._criterion(),
            bounds=torch.tensor([[0] * dimension, [1] * dimension], dtype=torch.double),
            q=1,
            num_restarts=RESTARTS,
            raw_samples=RAW_SAMPLES,
            options={"maxiter": SEARCH_STEPS, "sample_around_best": True},
            retry_on_optimization_warning=False,
        )
        return [self._cube.decode(point[0].numpy())]

    def tell(self, params: Params, values: Values) -> None:
        self._points.append(self._cube.encode(params))
        self._outcomes.append([*np.negative(self._problem.losses(values)), *self._problem.excess(values)])

    def _criterion(self) -> Any:
        points, outcomes = torch.tensor(np.array(self._points)), torch.tensor(np.array(self._outcomes))
        models = [SingleTaskGP(points, column) for column in outcomes.split(1, dim=1)]
        for model in models:
            fit_quickly(model)
        objectives = len(self._reference_point)
        return qLogNoisyExpectedHypervolumeImprovement(
            ModelListGP(*models),
            self._reference_point,
            points,
            sampler=SobolQMCNormalSampler(torch.Size([POSTERIOR_SAMPLES])),
            objective=IdentityMCMultiOutputObjective(list(range(objectives))),
            constraints=[itemgetter((..., column)) for column in range(objectives, len(models))] or None,
            prune_baseline=True,
        )
