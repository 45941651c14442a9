"""The problems on which nninf is tuned. None of them is reported."""

from collections.abc import Callable

import numpy as np

from ..problems import Array
from .fronts import UNIT
from .problem import Formula, Limit

Function = Callable[..., list[Array]]
WAVES = 64


def waves(outcomes: int, inputs: int, length: float, draw: int) -> Function:
    """Each outcome is a sum of random waves: nearly a draw from a Gaussian process of that length."""
    rng = np.random.default_rng(draw)
    frequencies = rng.normal(size=(outcomes, inputs, WAVES)) / length
    phases = rng.uniform(0, 2 * np.pi, (outcomes, WAVES))
    return lambda *x: [
        np.sqrt(2 / WAVES) * np.cos(np.stack(x, axis=-1) @ frequency + phase).sum(axis=-1)
        for frequency, phase in zip(frequencies, phases, strict=True)
    ]


def bowls(objectives: int, inputs: int, spread: float, draw: int) -> Function:
    """Each objective is a tilted bowl, in its own units. The bottoms are within `spread` of the middle."""
    rng = np.random.default_rng(draw)
    bottoms = 0.5 + rng.uniform(-spread, spread, (objectives, inputs))
    shapes = np.eye(inputs) + rng.normal(size=(objectives, inputs, inputs)) / (2 * np.sqrt(inputs))
    units = 10 ** rng.uniform(-2, 2, objectives)
    return lambda *x: [
        unit * np.sum(((np.stack(x, axis=-1) - bottom) @ shape) ** 2, axis=-1)
        for bottom, shape, unit in zip(bottoms, shapes, units, strict=True)
    ]


def joined(first: Function, second: Function) -> Function:
    return lambda *x: [*first(*x), *second(*x)]


def fonseca(*x: Array) -> list[Array]:
    """A concave front, and a plateau away from it."""
    return [-np.expm1(-np.sum((np.array(x) + side / np.sqrt(len(x))) ** 2, axis=0)) for side in (-1, 1)]


def poloni(x: Array, y: Array) -> list[Array]:
    """A front in two pieces."""
    weights = np.array([[0.5, -2, 1, -1.5], [1.5, -1, 2, -0.5]])
    aim = weights @ [np.sin(1), np.cos(1), np.sin(2), np.cos(2)]
    reached = np.stack([np.sin(x), np.cos(x), np.sin(y), np.cos(y)], axis=-1) @ weights.T
    return [1 + np.sum((reached - aim) ** 2, axis=-1), (x + 3) ** 2 + (y + 1) ** 2]


def four_bar_truss(a: Array, b: Array, c: Array, d: Array) -> list[Array]:
    """Volume and displacement. Much of the optimal set is on the faces of the box."""
    root = np.sqrt(2)
    return [200 * (2 * a + root * b + np.sqrt(c) + d), 0.02 * (1 / a + root / b - root / c + 1 / d)]


def gramacy(x: Array, y: Array) -> list[Array]:
    return [x + y, x + 2 * y + 0.5 * np.sin(2 * np.pi * (x**2 - 2 * y)), x**2 + y**2]


def islands(x: Array, y: Array) -> list[Array]:
    """Two small patches are feasible."""
    return [np.sin(x) + y, np.sin(x) * np.sin(y)]


def cantilever(*sides: Array) -> list[Array]:
    """The weight and the deflection of a beam of five hollow blocks."""
    return [0.0624 * np.sum(sides, axis=0), np.stack(sides, axis=-1) ** -3.0 @ [61, 37, 19, 7, 1]]


def himmelblau(a: Array, b: Array, c: Array, d: Array, e: Array) -> list[Array]:
    """Three quantities are each held within a band."""
    banded = [
        85.334407 + 0.0056858 * b * e + 0.0006262 * a * d - 0.0022053 * c * e,
        80.51249 + 0.0071317 * b * e + 0.0029955 * a * b + 0.0021813 * c**2,
        9.300961 + 0.0047026 * c * e + 0.0012547 * a * c + 0.0019085 * c * d,
    ]
    return [5.3578547 * c**2 + 0.8356891 * a * e + 37.293239 * a - 40792.141, *banded, *banded]


def polynomial(*x: Array) -> list[Array]:
    """Values that span four decades, and a feasible set that is a small part of the box."""
    a, b, c, d, e, f, g = x
    cost = (a - 10) ** 2 + 5 * (b - 12) ** 2 + c**4 + 3 * (d - 11) ** 2 + 10 * e**6 + 7 * f**2 + g**4
    return [
        cost - 4 * f * g - 10 * f - 8 * g,
        2 * a**2 + 3 * b**4 + c + 4 * d**2 + 5 * e,
        7 * a + 3 * b + 10 * c**2 + d - e,
        23 * a + b**2 + 6 * f**2 - 8 * g,
        4 * a**2 + b**2 - 3 * a * b + 2 * c**2 + 5 * f - 11 * g,
    ]


def _limits(op: str, *values: float) -> list[Limit]:
    side = "capped" if op == "<=" else "floored"
    return [Limit(f"{side}_{number}", op, value) for number, value in enumerate(values)]


TUNING_FRONTS = {
    "waves-2x3": Formula(waves(2, 3, 0.5, draw=1), [UNIT] * 3, 2, 40),
    "noisy-waves-2x3": Formula(waves(2, 3, 0.7, draw=2), [UNIT] * 3, 2, 50, noise=0.05),
    "bowls-2x6": Formula(bowls(2, 6, 0.3, draw=3), [UNIT] * 6, 2, 60),
    "fonseca-2x3": Formula(fonseca, [(-2, 2)] * 3, 2, 50),
    "poloni-2x2": Formula(poloni, [(-np.pi, np.pi)] * 2, 2, 40),
    "four-bar-truss-2x4": Formula(
        four_bar_truss, [(1, 3), (2**0.5, 3), (2**0.5, 3), (1, 3)], 2, 50, creased=True
    ),
    "fenced-bowls-2x4": Formula(
        joined(bowls(2, 4, 0.45, draw=4), waves(2, 4, 0.6, draw=5)), [UNIT] * 4, 2, 50, _limits("<=", 0, 0)
    ),
    "waves-3x5": Formula(waves(3, 5, 1.0, draw=6), [UNIT] * 5, 3, 50),
    "bowls-4x4": Formula(bowls(4, 4, 0.45, draw=7), [UNIT] * 4, 4, 50),
    "bowls-6x4": Formula(bowls(6, 4, 0.45, draw=8), [UNIT] * 4, 6, 40),
}
TUNING_DESIGNS = {
    "gramacy-2": Formula(gramacy, [UNIT] * 2, 1, 40, _limits(">=", 1.5) + _limits("<=", 1.5)),
    "islands-2": Formula(islands, [(0, 6)] * 2, 1, 40, _limits("<=", -0.95)),
    "cantilever-5": Formula(cantilever, [(0.5, 20)] * 5, 1, 60, _limits("<=", 1)),
    "himmelblau-5": Formula(
        himmelblau,
        [(78, 102), (33, 45), *[(27, 45)] * 3],
        1,
        40,
        _limits(">=", 0, 90, 20) + _limits("<=", 92, 110, 25),
    ),
    "polynomial-7": Formula(polynomial, [(-10, 10)] * 7, 1, 60, _limits("<=", 127, 282, 196, 0)),
}
