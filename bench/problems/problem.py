"""What every benchmark problem has in common."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Params = dict[str, Any]
Parameter = dict[str, Any]
Space = dict[str, Any]


@dataclass(frozen=True)
class Problem:
    """A function to minimise. Its regret is `function(params) - minimum`."""

    space: Space  # in the space-file format
    function: Callable[[Params], float]  # free of noise
    budget: int
    minimum: float = 0.0
    noise: float = 0.0  # standard deviation of the normal noise added to each result
    rows: list[Params] | None = None  # for a table: the only settings that can be run


def space_of(parameters: list[Parameter]) -> Space:
    return {"objectives": [{"name": "loss", "goal": "minimize"}], "parameters": parameters}


def real(name: str, low: float = 0.0, high: float = 1.0, log: bool = False) -> Parameter:
    return {"name": name, "type": "real", "low": low, "high": high, "log": log}


def on_unit_cube(
    function: Callable[[Array], Any], dimension: int, budget: int, noise: float = 0.0
) -> Problem:
    """The problem of minimising a function of an array in [0, 1]^dimension."""
    names = [f"x{i}" for i in range(dimension)]
    return Problem(
        space_of([real(name) for name in names]),
        lambda params: float(function(np.array([params[name] for name in names]))),
        budget,
        noise=noise,
    )


def moved_optimum(dimension: int, seed: int) -> Array:
    """Where the seed puts the optimum, so that favouring the centre gains nothing."""
    return np.random.default_rng(1000 + seed).uniform(0.25, 0.75, dimension)


def rotation(dimension: int, seed: int) -> Array:
    gaussian = np.random.default_rng(2000 + seed).normal(size=(dimension, dimension))
    return np.asarray(np.linalg.qr(gaussian)[0], dtype=np.float64)
