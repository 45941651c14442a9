"""The peer for choices."""

import warnings

import numpy as np
import torch

from ..methods import botorch_log_ei  # noqa: F401  It makes BoTorch importable.

# isort: split
from botorch.acquisition.preference import AnalyticExpectedUtilityOfBestOption
from botorch.exceptions import ModelFittingError
from botorch.fit import fit_gpytorch_mll
from botorch.models.pairwise_gp import PairwiseGP, PairwiseLaplaceMarginalLogLikelihood
from botorch.optim import optimize_acqf

from ..problems import Array
from .choosers import Chooser
from .searches import CHOICES


def pairwise_gp(chooser: Chooser, seed: int) -> Array:
    """BoTorch's `PairwiseGP`, refitted for each pair, which maximises EUBO after three random ones."""
    torch.manual_seed(seed)
    torch.set_num_threads(1)
    bounds = torch.tensor([[0.0] * chooser.inputs, [1.0] * chooser.inputs], dtype=torch.double)
    points = torch.empty(0, chooser.inputs, dtype=torch.double)
    comparisons: list[list[int]] = []

    def fitted() -> PairwiseGP:
        model = PairwiseGP(points, torch.tensor(comparisons))
        try:
            fit_gpytorch_mll(PairwiseLaplaceMarginalLogLikelihood(model.likelihood, model))
        except ModelFittingError:
            print(f"BoTorch keeps its first hyperparameters after {len(comparisons)} choices, seed {seed}")
        return model.eval()

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for step in range(CHOICES):
            if step < 3:
                pair = torch.rand(2, chooser.inputs, dtype=torch.double)
            else:
                criterion = AnalyticExpectedUtilityOfBestOption(pref_model=fitted())
                pair, _ = optimize_acqf(criterion, bounds, q=2, num_restarts=3, raw_samples=256)
            winner = chooser.choose(pair.numpy())
            comparisons.append([len(points) + winner, len(points) + 1 - winner])
            points = torch.cat([points, pair])
        return np.asarray(points[fitted().posterior(points).mean.argmax()].numpy())
