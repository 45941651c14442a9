"""Long studies, made quickly, for the timing sections."""

from collections.abc import Iterator

import numpy as np

from ..problems import Params, Problem
from ..problems.standard import levy, moved


def long_study(dimension: int, trials: int, seed: int) -> Problem:
    return moved(levy, dimension, trials, seed)


def random_history(problem: Problem, size: int, seed: int) -> Iterator[tuple[Params, float]]:
    """Results at uniform points of a problem on the unit cube."""
    rng = np.random.default_rng(5000 + seed)
    names = [parameter["name"] for parameter in problem.space["parameters"]]
    for _ in range(size):
        params = dict(zip(names, rng.random(len(names)).tolist(), strict=True))
        yield params, problem.function(params)
