"""GP-LCB as the authors' code sets it up with GPyOpt: one length, and one descent from a random point."""

from collections.abc import Callable

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.optimize import minimize
from scipy.spatial.distance import cdist

from ..problems.problem import Array

FIRST_SAMPLES = 10
FIRST_LENGTH = 1.0
SIGMAS = 2
NOISE_VARIANCE = 1e-6
REFIT_INTERVAL = 10  # GPyOpt refits at every step, which takes an hour a run


def matern(distances: Array, length: float) -> tuple[Array, Array]:
    """The Matérn 5/2 kernel, and its slope by the distance, over the distance."""
    r = np.sqrt(5) * distances / length
    return (1 + r + r**2 / 3) * np.exp(-r), -5 / (3 * length**2) * (1 + r) * np.exp(-r)


class Model:
    """Of standardised values, with the variance that maximises the evidence."""

    def __init__(self, points: Array, distances: Array, values: Array, length: float) -> None:
        self._points, self._length = points, length
        targets = (values - values.mean()) / values.std()
        self._factor = cho_factor(matern(distances, length)[0] + NOISE_VARIANCE * np.eye(len(values)))
        self._weights = cho_solve(self._factor, targets)
        self._variance = targets @ self._weights / len(values)
        self.misfit = len(values) / 2 * np.log(self._variance) + np.log(np.diag(self._factor[0])).sum()

    def negative_bound(self, point: Array) -> tuple[float, Array]:
        """-(mean + SIGMAS sigma), and its gradient."""
        offsets = point - self._points
        similarities, slopes = matern(np.linalg.norm(offsets, axis=1), self._length)
        solved = cho_solve(self._factor, similarities, check_finite=False)
        sigma = np.sqrt(self._variance * max(1 - similarities @ solved, NOISE_VARIANCE))
        by_similarity = self._weights - SIGMAS * self._variance * solved / sigma
        return -(similarities @ self._weights + SIGMAS * sigma), -(by_similarity * slopes) @ offsets


def refitted(length: float, points: Array, distances: Array, values: Array) -> float:
    def misfit(log_length: Array) -> float:
        return float(Model(points, distances, values, np.exp(log_length[0])).misfit)

    return float(np.exp(minimize(misfit, [np.log(length)], bounds=[(-2, 7)]).x[0]))


def maximise(
    function: Callable[[Array], float], inputs: int, steps: int, seed: int, *, refits: bool
) -> Array:
    """The points that it tries, in [-1, 1]. Unless it `refits`, the length is their usual gap."""
    length = FIRST_LENGTH if refits else float(np.sqrt(2 * inputs / 3))
    points = np.random.default_rng(seed).uniform(-1, 1, (steps, inputs))
    values, distances = np.zeros(steps), np.zeros((steps, steps))
    for step in range(steps):
        if step >= FIRST_SAMPLES:
            data = points[:step], distances[:step, :step], values[:step]
            if refits and step % REFIT_INTERVAL == 0:
                length = refitted(length, *data)
            bound, box = Model(*data, length).negative_bound, [(-1, 1)] * inputs
            points[step] = minimize(bound, points[step], jac=True, bounds=box, options={"maxiter": 100}).x
        distances[step] = distances[:, step] = cdist(points[[step]], points)[0]
        values[step] = function(points[step])
    return points
