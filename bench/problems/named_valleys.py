"""Well-known valleys, held out from tuning. Each takes the offset from its optimum, in box widths."""

from collections.abc import Callable
from functools import partial

import numpy as np

from .problem import Array, Problem
from .standard import moved


def zakharov(offset: Array) -> float:
    x = 15 * offset
    tilt = 0.5 * np.arange(1, len(x) + 1) @ x
    return float(x @ x + tilt**2 + tilt**4)


def powell(offset: Array) -> float:
    """Powell's singular function."""
    a, b, c, d = (9 * offset).reshape(-1, 4).T
    return float(np.sum((a + 10 * b) ** 2 + 5 * (c - d) ** 2 + (b - 2 * c) ** 4 + 10 * (a - d) ** 4))


def two_decays(offset: Array) -> float:
    """The squared error of two exponential decays, over two decades of each amplitude and rate."""
    times, truth = np.linspace(0, 10, 30), np.array([3.0, 1.0, 2.0, 0.2])

    def curve(parameters: Array) -> Array:
        return np.asarray(parameters[:2] @ np.exp(-np.outer(parameters[2:], times)))

    return float(np.sum((curve(truth * 100**offset) - curve(truth)) ** 2))


def wood(offset: Array) -> float:
    a, b, c, d = 1 + 6 * offset
    bananas = 100 * (a**2 - b) ** 2 + (a - 1) ** 2 + 90 * (c**2 - d) ** 2 + (c - 1) ** 2
    return float(bananas + 10.1 * ((b - 1) ** 2 + (d - 1) ** 2) + 19.8 * (b - 1) * (d - 1))


def trid(offset: Array) -> float:
    x = 200 * offset
    return float(x @ x - x[1:] @ x[:-1])


NAMED_VALLEYS: dict[str, Callable[[int], Problem]] = {
    "zakharov-6": partial(moved, zakharov, 6, 120),
    "powell-8": partial(moved, powell, 8, 150),
    "two-decays-4": partial(moved, two_decays, 4, 100),
    "wood-4": partial(moved, wood, 4, 100),
    "trid-10": partial(moved, trid, 10, 100),
}
