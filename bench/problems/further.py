"""Problems of the kinds that the standard functions leave out. The seed moves each optimum."""

from collections.abc import Callable

import numpy as np

from .problem import Array, Params, Problem, moved_optimum, on_unit_cube, real, rotation, space_of
from .tuning import svr_diabetes


def noisy_camel(seed: int) -> Problem:
    """The six-hump camel, with noise a tenth as deep as its best wells."""
    centre = moved_optimum(2, seed)

    def camel(u: Array) -> float:
        x, y = np.array([3.0, 2.0]) * (u - centre) + [0.0898, -0.7126]
        humps = (4 - 2.1 * x**2 + x**4 / 3) * x**2 + x * y + 4 * (y**2 - 1) * y**2
        return float(humps + 1.0316285)

    return on_unit_cube(camel, 2, 60, noise=0.1)


def noisy_peak(seed: int) -> Problem:
    """A process yield: one tilted peak of height 10 that flattens far away, with 3% noise."""
    optimum, turn = moved_optimum(6, seed), rotation(6, seed)
    sharpness = np.geomspace(1, 12, 6)
    return on_unit_cube(lambda u: 10 - 10 / (1 + sharpness @ (turn @ (u - optimum)) ** 2), 6, 100, noise=0.3)


def mixed(seed: int) -> Problem:
    """Reals, an integer, an ordinal and two choices. Each choice moves the reals' best values."""
    rng = np.random.default_rng(3000 + seed)
    optimum = moved_optimum(3, seed)
    catalysts, solvents, doses = list("ABCDE"), list("PQR"), [0.5, 1, 2, 5, 10]
    cost = {
        level: 0.25 * rank
        for levels in (catalysts, solvents)
        for level, rank in zip(levels, rng.permutation(len(levels)), strict=True)
    }
    shift = {level: rng.uniform(-0.1, 0.1, 3) for level in cost}
    best_stages, best_dose = rng.integers(3, 11), doses[rng.integers(5)]

    def loss(p: Params) -> float:
        offset = np.array([p["x0"], p["x1"], p["x2"]]) - optimum
        offset += shift[p["catalyst"]] + shift[p["solvent"]]
        stages, dose = (p["stages"] - best_stages) / 6, np.log10(p["dose"] / best_dose)
        well = 3 * (1 - np.exp(-4 * offset @ offset))
        coupled = stages**2 + dose**2 + stages * dose
        return float(well + coupled + cost[p["catalyst"]] + cost[p["solvent"]])

    parameters = [
        *(real(f"x{i}") for i in range(3)),
        {"name": "stages", "type": "integer", "low": 1, "high": 12},
        {"name": "dose", "type": "ordinal", "values": doses},
        {"name": "catalyst", "type": "choice", "values": catalysts},
        {"name": "solvent", "type": "choice", "values": solvents},
    ]
    return Problem(space_of(parameters), loss, 80)


def integer(seed: int) -> Problem:
    """A rotated cone over six integers in 0-40, rounded at its tip."""
    optimum, turn = np.round(40 * moved_optimum(6, seed)), rotation(6, seed)
    names = [f"n{i}" for i in range(6)]

    def loss(p: Params) -> float:
        z = np.linspace(1, 3, 6) * (turn @ (np.array([p[name] for name in names]) - optimum)) / 10
        return float(np.sqrt(1 + z @ z) - 1)

    parameters = [{"name": name, "type": "integer", "low": 0, "high": 40} for name in names]
    return Problem(space_of(parameters), loss, 80)


def plateaus(seed: int) -> Problem:
    """Rotated terraces: the gradient is zero wherever it exists."""
    optimum, turn = moved_optimum(5, seed), rotation(5, seed)
    heights = np.geomspace(0.01, 0.1, 5)
    return on_unit_cube(lambda u: heights @ np.abs(np.round(12 * turn @ (u - optimum))), 5, 100)


def heavy_tails(seed: int) -> Problem:
    """Goldstein-Price, whose bad values are millions of times its good ones."""
    optimum = moved_optimum(2, seed)

    def goldstein_price(u: Array) -> float:
        x, y = 4 * (u - optimum) + [0, -1]
        s, t = x + y, 2 * x - 3 * y
        first = 1 + (s + 1) ** 2 * (19 - 14 * s + 3 * s**2)
        second = 30 + t**2 * (18 - 16 * t + 3 * t**2)
        return float(first * second / 3 - 1)

    return on_unit_cube(goldstein_price, 2, 80)


def boundary(seed: int) -> Problem:
    """Four of the eight inputs are best at a bound, where the slope is not zero."""
    rng = np.random.default_rng(3000 + seed)
    optimum, turn = moved_optimum(8, seed), rotation(8, seed)
    pinned = rng.permutation(8)[:4]
    optimum[pinned] = rng.integers(2, size=4)

    def loss(u: Array) -> float:
        bowl = np.sum(np.log(np.cosh(np.linspace(2, 6, 8) * (turn @ (u - optimum)))))
        return float(bowl + np.sum(np.abs(u - optimum)[pinned]))

    return on_unit_cube(loss, 8, 80)


def log_scaled(seed: int) -> Problem:
    """Like a training loss: four rates over six decades, each with a gentle and a steep side."""
    optimum = -6 * moved_optimum(4, seed)
    names = [f"rate{i}" for i in range(4)]

    def loss(p: Params) -> float:
        decades = np.log10([p[name] for name in names]) - optimum
        z = decades + 0.5 * np.roll(decades, 1)
        return float(np.log1p(np.array([1, 0.5, 0.2, 0.1]) @ (np.expm1(z) - z)))

    return Problem(space_of([real(name, 1e-6, 1.0, log=True) for name in names]), loss, 60)


FURTHER: dict[str, Callable[[int], Problem]] = {
    "noisy-camel-2": noisy_camel,
    "noisy-peak-6": noisy_peak,
    "mixed-7": mixed,
    "integer-6": integer,
    "plateaus-5": plateaus,
    "heavy-tails-2": heavy_tails,
    "boundary-8": boundary,
    "log-scaled-4": log_scaled,
    "svr-diabetes-3": svr_diabetes,
}
NOISY_OR_DISCRETE = {"noisy-camel-2", "noisy-peak-6", "mixed-7", "integer-6"}
