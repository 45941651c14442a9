"""What `fit_gpytorch_mll` does for a default `SingleTaskGP`, without the overhead of GPyTorch.

The objective, the priors, the bounds, the start and the optimiser are the same. Only the gradient is
written out in NumPy, where automatic differentiation takes over ten times as long on 50 rows.
"""

from typing import Any

import numpy as np
import torch
from scipy.linalg import cho_factor, cho_solve
from scipy.optimize import minimize

from ..problems import Array


def fit_quickly(model: Any) -> None:
    """Set the noise, the constant mean and the lengths to their most probable values."""
    kernel, noise = model.covar_module, model.likelihood.noise_covar
    parameters = [noise.raw_noise, model.mean_module.raw_constant, kernel.raw_lengthscale]
    points, targets = model.train_inputs[0].numpy(), model.train_targets.numpy()
    count, dimension = points.shape
    gaps = ((points[:, None] - points) ** 2).reshape(-1, dimension)
    noise_prior, length_prior = (
        (float(prior.loc), float(prior.scale)) for prior in (noise.noise_prior, kernel.lengthscale_prior)
    )
    identity = np.eye(count)

    def loss(values: Array) -> tuple[float, Array]:
        variance, errors, lengths = values[:1], targets - values[1], values[2:]
        covariance = np.exp(-0.5 * gaps @ lengths**-2).reshape(count, count)
        factor = cho_factor(covariance + variance * identity, check_finite=False)
        inverse = cho_solve(factor, identity, check_finite=False)
        weights = inverse @ errors
        slopes = 0.5 * (inverse - np.outer(weights, weights))  # by each entry of the covariance
        noise_cost, noise_slope = _log_normal_cost(variance, *noise_prior)
        length_cost, length_slopes = _log_normal_cost(lengths, *length_prior)
        misfit = 0.5 * (errors @ weights + count * np.log(2 * np.pi)) + np.log(np.diag(factor[0])).sum()
        gradient = [
            np.trace(slopes) + noise_slope,
            [-weights.sum()],
            (slopes * covariance).ravel() @ gaps / lengths**3 + length_slopes,
        ]
        return (misfit + noise_cost + length_cost) / count, np.concatenate(gradient) / count

    bounds = [(float(noise.raw_noise_constraint.lower_bound), None), (None, None)]
    bounds += [(float(kernel.raw_lengthscale_constraint.lower_bound), None)] * dimension
    start = np.concatenate([parameter.detach().numpy().ravel() for parameter in parameters])
    found = minimize(loss, start, jac=True, method="L-BFGS-B", bounds=bounds).x
    for parameter, values in zip(parameters, np.split(found, [1, 2]), strict=True):
        parameter.data = torch.tensor(values).reshape(parameter.shape)
    model.eval()


def _log_normal_cost(values: Array, centre: float, width: float) -> tuple[float, Array]:
    """Minus the log density, and its slopes."""
    z = (np.log(values) - centre) / width
    return float(np.sum(0.5 * z**2 + np.log(values * width * np.sqrt(2 * np.pi)))), (z / width + 1) / values
