"""The eight standard test functions, on the unit cube, each with minimum 0."""

from collections.abc import Callable
from functools import partial

import numpy as np

from .problem import Array, Problem, moved_optimum, on_unit_cube, rotation

HARTMANN_DEPTHS = np.array([1.0, 1.2, 3.0, 3.2])
HARTMANN_SHARPNESS = np.array(
    [
        [10, 3, 17, 3.5, 1.7, 8],
        [0.05, 10, 17, 0.1, 8, 14],
        [3, 3.5, 1.7, 10, 17, 8],
        [17, 8, 0.05, 10, 0.1, 14],
    ]
)
HARTMANN_WELLS = np.array(
    [
        [0.1312, 0.1696, 0.5569, 0.0124, 0.8283, 0.5886],
        [0.2329, 0.4135, 0.8307, 0.3736, 0.1004, 0.9991],
        [0.2348, 0.1451, 0.3522, 0.2883, 0.3047, 0.6650],
        [0.4047, 0.8828, 0.8732, 0.5743, 0.1091, 0.0381],
    ]
)


def branin(u: Array) -> float:
    x, y = 15 * u[0] - 5, 15 * u[1]
    trough = y - 5.1 * (x / (2 * np.pi)) ** 2 + 5 * x / np.pi - 6
    return float(trough**2 + (10 - 10 / (8 * np.pi)) * np.cos(x) + 10 - 0.397887)


def hartmann(u: Array) -> float:
    """Inputs past the sixth have no effect."""
    distances = np.sum(HARTMANN_SHARPNESS * (u[:6] - HARTMANN_WELLS) ** 2, axis=1)
    return float(3.32237 - np.sum(HARTMANN_DEPTHS * np.exp(-distances)))


# The rest take the offset from the optimum.


def ackley(offset: Array) -> float:
    x = 65.536 * offset
    funnel = 20 * (1 - np.exp(-0.2 * np.sqrt(np.mean(x**2))))
    return float(funnel + np.e - np.exp(np.mean(np.cos(2 * np.pi * x))))


def rastrigin(offset: Array) -> float:
    x = 10.24 * offset
    return float(np.sum(x**2 + 10 * (1 - np.cos(2 * np.pi * x))))


def rosenbrock(offset: Array) -> float:
    x = 1 + 4 * offset
    return float(np.sum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (x[:-1] - 1) ** 2))


def ellipsoid(offset: Array) -> float:
    """Condition number 1000."""
    return float(np.logspace(0, 3, len(offset)) @ (10 * offset) ** 2)


def levy(offset: Array) -> float:
    z = 5 * offset
    angle = np.pi * (1 + z)
    ripples = np.append(10 * np.sin(angle[:-1] + 1) ** 2, np.sin(2 * angle[-1]) ** 2)
    return float(np.sin(angle[0]) ** 2 + z**2 @ (1 + ripples))


def moved(function: Callable[[Array], float], dimension: int, budget: int, seed: int) -> Problem:
    optimum = moved_optimum(dimension, seed)
    return on_unit_cube(lambda u: function(u - optimum), dimension, budget)


def rotated_ellipsoid(seed: int) -> Problem:
    turn = rotation(10, seed)
    return moved(lambda offset: ellipsoid(turn @ offset), 10, 200, seed)


STANDARD: dict[str, Callable[[int], Problem]] = {
    "branin-2": lambda _: on_unit_cube(branin, 2, 50),
    "hartmann-6": lambda _: on_unit_cube(hartmann, 6, 100),
    "ackley-5": partial(moved, ackley, 5, 200),
    "rastrigin-10": partial(moved, rastrigin, 10, 200),
    "rosenbrock-8": partial(moved, rosenbrock, 8, 200),
    "ellipsoid-10": rotated_ellipsoid,
    "levy-20": partial(moved, levy, 20, 200),
    "hartmann-30": lambda _: on_unit_cube(hartmann, 30, 150),
}
