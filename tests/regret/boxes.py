"""Searches of the unit cube, with points as arrays."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

import nninf
from bench.problems.problem import Array, real

Function = Callable[[Array], float]

SEEDS = range(5)
SAME_SETTING = 0.01  # of a range
BOTTOM = np.array([0.55, 0.3, 0.6, 0.4])


def box(dimension: int, seed: int = 0, method: str = "auto", **objective: Any) -> nninf.Optimizer:
    parameters = [real(f"x{i}") for i in range(dimension)]
    return nninf.Optimizer(
        {"objectives": [{"name": "y", **objective}], "parameters": parameters}, seed, method
    )


def params_of(point: Iterable[float]) -> dict[str, float]:
    return {f"x{i}": float(x) for i, x in enumerate(point)}


def point_of(trial: nninf.Trial) -> Array:
    return np.array(list(trial.params.values()))


def bowl(x: Array) -> float:
    return float(np.sum((x - BOTTOM[: len(x)]) ** 2))


def search(optimizer: nninf.Optimizer, function: Function, count: int) -> list[nninf.Trial]:
    """Runs `count` trials, one at a time, and returns them."""
    for _ in range(count):
        trial = optimizer.ask()
        optimizer.tell(trial, function(point_of(trial)))
    return optimizer.trials[-count:]


def settings_among(trials: Iterable[nninf.Trial]) -> int:
    """How many differ from each other by 1% of some range."""
    kept: list[Array] = []
    for point in map(point_of, trials):
        if all(np.abs(point - other).max() >= SAME_SETTING for other in kept):
            kept.append(point)
    return len(kept)


def suspect_ids(optimizer: nninf.Optimizer) -> list[int]:
    return [suspect.id for suspect in optimizer.suspects()]
