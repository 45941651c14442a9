"""The reported problems with several objectives. A name ends in the numbers of objectives and inputs."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..problems import Array
from .problem import Formula, Limit

UNIT = (0.0, 1.0)


def branin_currin(x: Array, y: Array) -> list[Array]:
    a, b = 15 * x - 5, 15 * y
    valley = b - 5.1 * (a / (2 * np.pi)) ** 2 + 5 * a / np.pi - 6
    branin = valley**2 + 10 * (1 - 1 / (8 * np.pi)) * np.cos(a) + 10
    ratio = np.polyval([2300, 1900, 2092, 60], x) / np.polyval([100, 500, 4, 20], x)
    return [branin, -np.expm1(-0.5 / np.maximum(y, 1e-12)) * ratio]


def zdt(shape: Callable[[Array, Array], Array], first: Array, *rest: Array) -> list[Array]:
    """The front is where the other inputs are 0."""
    distance = 1 + 9 * np.mean(rest, axis=0)
    return [first, distance * shape(first, first / distance)]


zdt1 = partial(zdt, lambda _, ratio: 1 - np.sqrt(ratio))
zdt2 = partial(zdt, lambda _, ratio: 1 - ratio**2)
zdt3 = partial(zdt, lambda first, ratio: 1 - np.sqrt(ratio) - ratio * np.sin(10 * np.pi * first))


def dtlz2(objectives: int, *inputs: Array) -> list[Array]:
    """Polar coordinates: the front is the unit sphere, where the inputs after the angles are 0.5."""
    radius = 1 + np.sum((np.array(inputs[objectives - 1 :]) - 0.5) ** 2, axis=0)
    heights = []
    for turn in inputs[: objectives - 1]:
        heights.append(radius * np.sin(np.pi * turn / 2))
        radius = radius * np.cos(np.pi * turn / 2)
    return [radius, *reversed(heights)]


def vehicle_safety(a: Array, b: Array, c: Array, d: Array, e: Array) -> list[Array]:
    """A car's mass, deceleration and toe-board intrusion in a crash, from five thicknesses."""
    mass = 1640.2823 + 2.3573285 * a + 2.3220035 * b + 4.5688768 * c + 7.7213633 * d + 4.4559504 * e
    deceleration = 6.5856 + a * (1.15 - 0.1106 * a - 0.3695 * d + 0.0861 * e) + b * (0.3628 * d - 1.0427)
    deceleration += c * (0.9738 - 0.3437 * c) + d * (0.8364 + 0.1764 * d)
    intrusion = -0.0551 + 0.0181 * a + b * (0.1024 - 0.0073 * a - 0.0241 * b + 0.024 * c - 0.0118 * d)
    intrusion += c * (0.0421 - 0.0204 * d - 0.008 * e) + 0.0109 * d**2
    return [mass, deceleration, intrusion]


def disc_brake(inner: Array, outer: Array, force: Array, surfaces: Array) -> list[Array]:
    """Mass and stopping time. Equal radii, which the limit on the width forbids, are kept finite."""
    squares = outer**2 - inner**2
    lever = (outer**2 + outer * inner + inner**2) / (outer + inner)
    area = np.where(np.abs(squares) < 1, 1, squares)
    return [
        4.9e-5 * squares * (surfaces - 1),
        9.82e6 / (force * surfaces * lever),
        outer - inner,
        force / (3.14 * area),
        2.22e-3 * force * lever / area,
        2.66e-2 * force * surfaces * lever,
    ]


FRONTS = {
    "branin-currin-2x2": Formula(branin_currin, [UNIT] * 2, 2, 40),
    "noisy-branin-currin-2x2": Formula(branin_currin, [UNIT] * 2, 2, 50, noise=0.05),
    "zdt1-2x4": Formula(zdt1, [UNIT] * 4, 2, 60, creased=True),
    "zdt2-2x5": Formula(zdt2, [UNIT] * 5, 2, 60),
    "zdt3-2x4": Formula(zdt3, [UNIT] * 4, 2, 60),
    "disc-brake-2x4": Formula(
        disc_brake,
        [(55, 80), (75, 110), (1000, 3000), (11, 20)],
        2,
        50,
        [
            Limit("width", ">=", 20),
            Limit("pressure", "<=", 0.4),
            Limit("heat", "<=", 1),
            Limit("torque", ">=", 900),
        ],
    ),
    "dtlz2-3x5": Formula(partial(dtlz2, 3), [UNIT] * 5, 3, 60),
    "vehicle-safety-3x5": Formula(vehicle_safety, [(1, 3)] * 5, 3, 50),
    "dtlz2-4x6": Formula(partial(dtlz2, 4), [UNIT] * 6, 4, 50),
}
