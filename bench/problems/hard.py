"""Conditions under which a model can do worse than chance. Each has four inputs and 40 evaluations."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .problem import Array, moved_optimum

INPUTS = 4
BUDGET = 40


@dataclass(frozen=True)
class HardCondition:
    """A loss from 0 to about 1, which is NaN where the experiment fails."""

    loss: Callable[[Array], float]
    noise: float = 0.0  # of a sample
    readings: int = 1  # of each sample, a tenth as far apart


def _bowl(seed: int) -> Callable[[Array], float]:
    bottom = moved_optimum(INPUTS, seed)
    return lambda x: float(np.sum((x - bottom) ** 2))


def failing_region(seed: int) -> HardCondition:
    """Experiments fail beyond two planes, which pass 0.05 from the optimum."""
    bowl, bottom = _bowl(seed), moved_optimum(INPUTS, seed)
    normals = np.random.default_rng(seed).normal(size=(2, INPUTS))
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    return HardCondition(lambda x: math.nan if np.max(normals @ (x - bottom)) > 0.05 else bowl(x))


def scattered_failures(seed: int) -> HardCondition:
    """Two experiments in five fail, wherever they are."""
    bowl, rng = _bowl(seed), np.random.default_rng(seed)
    return HardCondition(lambda x: math.nan if rng.uniform() < 0.4 else bowl(x))


def zero_plateau(seed: int) -> HardCondition:
    """Nothing happens outside a ball that holds about 4% of the space."""
    bowl = _bowl(seed)
    return HardCondition(lambda x: min(bowl(x) / 0.3**2, 1.0))


def replicates(seed: int) -> HardCondition:
    return HardCondition(_bowl(seed), noise=0.05, readings=5)


def ties_at_a_bound(seed: int) -> HardCondition:
    """The result is clipped on a third of the space, and read to two decimals elsewhere."""
    bowl = _bowl(seed)
    return HardCondition(lambda x: round(min(2 * bowl(x), 1.0), 2))


HARD_CONDITIONS = {
    "a failing region": failing_region,
    "scattered failures": scattered_failures,
    "a zero plateau": zero_plateau,
    "five readings of each sample": replicates,
    "ties at a bound": ties_at_a_bound,
}
