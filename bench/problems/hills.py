"""Landscapes of five round hills, drawn by the seed. The loss is the height below the summit."""

from collections.abc import Callable
from functools import partial

import numpy as np

from .problem import Array, Problem, on_unit_cube

HILLS = 5
SUMMIT = 10.0
LESSER_HEIGHTS = (4.0, 8.5)
ON_THE_SUMMIT = SUMMIT - LESSER_HEIGHTS[1]  # no other hill gives a regret below this


def hill_centres(dimension: int, seed: int) -> Array:
    """The summit's comes first. They keep apart, so that no hill buries another."""
    rng = np.random.default_rng(1000 + seed)
    while True:
        centres = rng.uniform(0.1, 0.9, (HILLS, dimension))
        distances = np.linalg.norm(centres[:, None] - centres, axis=2)
        if distances[np.triu_indices(HILLS, 1)].min() > 0.18 * np.sqrt(dimension):
            return centres


def hills(dimension: int, widths: tuple[float, float], budget: int, seed: int) -> Problem:
    """The ground is as high as the highest Gaussian hill there. A width is a standard deviation."""
    rng = np.random.default_rng(3000 + seed)
    centres, width = hill_centres(dimension, seed), rng.uniform(*widths, HILLS)
    heights = np.append(SUMMIT, rng.uniform(*LESSER_HEIGHTS, HILLS - 1))

    def loss(u: Array) -> float:
        return float(SUMMIT - np.max(heights * np.exp(-0.5 * np.sum((u - centres) ** 2, axis=1) / width**2)))

    return on_unit_cube(loss, dimension, budget)


LANDSCAPES: dict[str, Callable[[int], Problem]] = {
    "hills-2": partial(hills, 2, (0.06, 0.16), 60),
    "hills-4": partial(hills, 4, (0.12, 0.24), 120),
    "hills-6": partial(hills, 6, (0.18, 0.3), 150),
}
