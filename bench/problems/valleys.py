"""Families of smooth valleys. The seed draws each one's shape, rotation and optimum; the minimum is 0."""

from collections.abc import Callable
from functools import partial

import numpy as np

from .problem import Array, Problem, rotation
from .standard import moved

Shape = Callable[[Array], float]  # of the rotated offset from the optimum
Family = Callable[[int, np.random.Generator], Shape]


def _curvatures(dimension: int, decades: float, rng: np.random.Generator) -> Array:
    """Rising from 1 to 10^decades, unevenly."""
    return np.asarray(10 ** (decades * np.array([0, *np.sort(rng.random(dimension - 2)), 1])))


def trough(dimension: int, rng: np.random.Generator) -> Shape:
    """A quadratic with a condition number of 1,000 to 100,000."""
    curvatures = 10 * _curvatures(dimension, rng.uniform(3, 5), rng)
    return lambda z: float(curvatures @ z**2)


def bent(floor: int, dimension: int, rng: np.random.Generator) -> Shape:
    """Steep walls round a gentle floor of `floor` dimensions, which curves along random parabolas."""
    walls = dimension - floor
    bends = rng.normal(scale=5 / np.sqrt(walls), size=(walls, floor, floor))
    steepness = 10 ** rng.uniform(2.5, 3.5, walls)

    def shape(z: Array) -> float:
        along, across = z[:floor], z[floor:]
        return float(20 * along @ along + steepness @ (across - bends @ along @ along) ** 2)

    return shape


def quartic(dimension: int, rng: np.random.Generator) -> Shape:
    """Half the directions rise as fourth powers, so the curvature changes all the way down."""
    powers = rng.permutation(np.resize([2, 4], dimension))
    weights = _curvatures(dimension, 2, rng)
    return lambda z: float(weights @ (5 * z) ** powers)


def lopsided(dimension: int, rng: np.random.Generator) -> Shape:
    """Each direction has an exponential wall on one side and a straight slope on the other."""
    rates = rng.choice([-1, 1], dimension) * rng.uniform(2, 8, dimension)
    weights = _curvatures(dimension, 2, rng)
    return lambda z: float(weights @ (np.expm1(rates * z) - rates * z))


def saturating_fit(dimension: int, rng: np.random.Generator) -> Shape:
    """Least squares for a model whose outputs saturate, and barely depend on some directions."""
    outputs = 4 * dimension
    sensitivity = rng.normal(size=(outputs, dimension)) * np.sqrt(_curvatures(dimension, 3, rng)) / 8
    offsets = rng.normal(size=outputs)
    return lambda z: float(100 * np.sum((np.tanh(sensitivity @ z + offsets) - np.tanh(offsets)) ** 2))


def _drawn(family: Family, dimension: int, budget: int, seed: int) -> Problem:
    shape, turn = family(dimension, np.random.default_rng(3000 + seed)), rotation(dimension, seed)
    return moved(lambda offset: shape(turn @ offset), dimension, budget, seed)


VALLEYS: dict[str, Callable[[int], Problem]] = {
    "banana-3": partial(_drawn, partial(bent, 1), 3, 80),
    "saturating-4": partial(_drawn, saturating_fit, 4, 80),
    "trough-6": partial(_drawn, trough, 6, 100),
    "bent-7": partial(_drawn, partial(bent, 2), 7, 150),
    "quartic-8": partial(_drawn, quartic, 8, 120),
    "lopsided-10": partial(_drawn, lopsided, 10, 150),
}
