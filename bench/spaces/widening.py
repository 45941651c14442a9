"""Problems that a study first meets in a space that leaves out the optimum."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..problems import Array, Parameter, Params, Problem, Space
from ..problems.further import integer, log_scaled
from ..problems.problem import moved_optimum, on_unit_cube, rotation, space_of
from ..problems.standard import hartmann, levy
from .parts import bent_valley, bowl, choice, cone, peak, reals, vector

NARROW_TRIALS = 40
FURTHER_TRIALS = 100  # at most
GAP = 0.15  # from the optimum to the narrow range, as a share of the wide one


@dataclass(frozen=True, kw_only=True)
class WideningProblem(Problem):
    narrow: Space
    target: float  # a regret that nothing in the narrow space reaches


def widening(problem: Problem, narrow: list[Parameter], target: float) -> WideningProblem:
    """`narrow` takes the place of the first parameters."""
    space = space_of(narrow + problem.space["parameters"][len(narrow) :])
    return WideningProblem(**vars(replace(problem, budget=FURTHER_TRIALS)), narrow=space, target=target)


def short_of(problem: Problem, optimum: Array, target: float) -> WideningProblem:
    """The first ranges keep their longer side of `optimum`, which is in shares of each range."""
    narrow = []
    for parameter, share in zip(problem.space["parameters"], optimum, strict=False):
        end, u = ("high", share - GAP) if share > 0.5 else ("low", share + GAP)
        low, high = parameter["low"], parameter["high"]
        value = float(low * (high / low) ** u if parameter.get("log") else low + u * (high - low))
        narrow.append(parameter | {end: round(value) if parameter["type"] == "integer" else value})
    return widening(problem, narrow, target)


def cut(shape: Callable[[Array], float], dimension: int, ranges: int, target: float, seed: int) -> Problem:
    """A rotated shape, with that many of its ranges too narrow."""
    optimum, turn = moved_optimum(dimension, seed), rotation(dimension, seed)
    problem = on_unit_cube(lambda u: shape(turn @ (u - optimum)), dimension, FURTHER_TRIALS)
    return short_of(problem, optimum[:ranges], target)


def new_label(shape: Callable[[Array], float], dimension: int, shift: float, seed: int) -> Problem:
    """The best of four labels is missing at first. Each moves the optimum by up to `shift`."""
    rng = np.random.default_rng(3000 + seed)
    floors = dict(zip("ABCD", rng.permutation([0, 0.2, 0.4, 0.6]), strict=True))
    optima = {k: moved_optimum(dimension, seed) + rng.uniform(-shift, shift, dimension) for k in floors}

    def loss(p: Params) -> float:
        return float(floors[p["label"]] + shape(vector(p, "x") - optima[p["label"]]))

    problem = Problem(space_of([choice("label", list(floors)), *reals("x", dimension)]), loss, FURTHER_TRIALS)
    return widening(problem, [choice("label", [label for label in floors if floors[label]])], 0.01)


def other_basin(seed: int) -> Problem:
    """Hartmann's function. The narrow box holds its second well, far from the deepest."""
    problem = on_unit_cube(hartmann, 6, FURTHER_TRIALS)
    first, second = problem.space["parameters"][:2]
    return widening(problem, [first, second | {"low": 0.5}], 0.1)


def far_well(offset: Array) -> float:
    """A broad well at the optimum, and two shallower ones on either side."""
    return min(peak(offset), 0.3 + peak(offset - 0.3), 0.3 + peak(offset + 0.3))


REPORTED: dict[str, Callable[[int], Problem]] = {
    "one-range-5": partial(cut, peak, 5, 1, 0.01),
    "every-range-3": partial(cut, bent_valley, 3, 3, 0.02),
    "log-range-4": lambda seed: short_of(log_scaled(seed), 1 - moved_optimum(4, seed)[:2], 0.01),
    "new-label-4": partial(new_label, peak, 3, 0.1),
    "other-basin-6": other_basin,
}
TUNING: dict[str, Callable[[int], Problem]] = {
    "two-ranges-8": partial(cut, bowl, 8, 2, 0.01),
    "ripples-2": partial(cut, levy, 2, 2, 0.01),
    "three-wells-3": partial(cut, far_well, 3, 3, 0.01),
    "integer-ranges-6": lambda seed: short_of(integer(seed), moved_optimum(6, seed)[:3], 0.05),
    "distant-label-3": partial(new_label, cone, 2, 0.25),
}
