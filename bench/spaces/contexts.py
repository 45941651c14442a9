"""Problems in which some values are given anew for each trial, and the best settings depend on them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

import numpy as np

from ..problems import Array, Params, Problem
from ..problems.problem import moved_optimum, on_unit_cube, real, rotation, space_of
from ..problems.standard import branin
from ..problems.tables import table
from .parts import bent_valley, bowl, choice, cone, peak, reals, vector

TRIALS = 50


@dataclass(frozen=True, kw_only=True)
class ContextProblem(Problem):
    """A trial's regret is `function(params) - least(params)`."""

    context: Sequence[str]  # the parameters that are drawn at random
    least: Callable[[Params], float]  # reads the context alone


def following(
    shape: Callable[[Array], float], settings: int, contexts: int, seed: int, noise: float = 0.0
) -> ContextProblem:
    """`shape` is 0 at an optimum that follows the context along a curve. The context also shifts results."""
    rng = np.random.default_rng(3000 + seed)
    centre, turn = moved_optimum(settings, seed), rotation(settings, seed)
    rates = rng.uniform(2, 4, (settings, contexts)) * rng.choice([-1, 1], (settings, contexts))
    phases, slopes = rng.uniform(-1, 1, settings), rng.uniform(-1, 1, contexts)

    def least(p: Params) -> float:
        return float(slopes @ vector(p, "c"))

    def loss(p: Params) -> float:
        optimum = centre + 0.25 * np.sin(rates @ (vector(p, "c") - 0.5) + phases)
        return shape(turn @ (vector(p, "x") - optimum)) + least(p)

    given = reals("c", contexts)
    space = space_of(reals("x", settings) + given)
    return ContextProblem(space, loss, TRIALS, noise=noise, context=[p["name"] for p in given], least=least)


def sliced(function: Callable[[Array], float], seed: int) -> ContextProblem:
    """A function of two inputs, of which the first is the context."""
    problem = on_unit_cube(function, 2, TRIALS)

    def least(p: Params) -> float:
        return min(function(np.array([p["x0"], x])) for x in np.linspace(0, 1, 1001))

    return ContextProblem(problem.space, problem.function, TRIALS, context=["x0"], least=least)


def crossing_wells(u: Array) -> float:
    """The deeper of two wells changes at the middle of the context, so the best setting jumps."""
    return float(-np.array([1.5 - u[0], 0.5 + u[0]]) @ np.exp(-(((u[1] - np.array([0.2, 0.7])) / 0.15) ** 2)))


def substrates(seed: int) -> ContextProblem:
    """A yield. Each of five substrates has its own ceiling and optimum, and prefers its own solvent."""
    rng = np.random.default_rng(3000 + seed)
    labels, solvents = list("ABCDE"), list("PQR")
    optima = {label: moved_optimum(3, seed) + rng.uniform(-0.2, 0.2, 3) for label in labels}
    ceilings = {label: rng.uniform(0.5, 1) for label in labels}
    usual = rng.permutation([0.5, 0.8, 1.0])
    suits = {label: usual * rng.uniform(0.7, 1.3, 3) for label in labels}

    def loss(p: Params) -> float:
        label = p["substrate"]
        solvent = suits[label][solvents.index(p["solvent"])] / suits[label].max()
        return float(-ceilings[label] * solvent * (1 - peak(vector(p, "x") - optima[label])))

    space = space_of([*reals("x", 3), choice("solvent", solvents), choice("substrate", labels)])
    return ContextProblem(
        space, loss, TRIALS, context=["substrate"], least=lambda p: -ceilings[p["substrate"]]
    )


def machines(seed: int) -> ContextProblem:
    """A label and a real are given. Each machine has its own bias, and the load moves the optimum."""
    rng = np.random.default_rng(3000 + seed)
    optima = {label: moved_optimum(3, seed) + rng.uniform(-0.15, 0.15, 3) for label in "ABC"}
    floors, pull = {label: rng.uniform(0, 2) for label in optima}, rng.choice([-0.2, 0.2], 3)

    def loss(p: Params) -> float:
        return cone(vector(p, "x") - optima[p["machine"]] - pull * (p["load"] - 0.5)) + floors[p["machine"]]

    space = space_of([*reals("x", 3), choice("machine", list(optima)), real("load")])
    return ContextProblem(
        space, loss, TRIALS, context=["machine", "load"], least=lambda p: floors[p["machine"]]
    )


@cache
def table_given(name: str, data: Path) -> ContextProblem:
    """A published table, with one of its columns as the context."""
    problem, column = table(name, data), TABLE_CONTEXTS[name]
    assert problem.rows is not None
    best: dict[str, float] = {}
    for row in problem.rows:
        best[row[column]] = min(problem.function(row), best.get(row[column], np.inf))
    return ContextProblem(**vars(problem), context=[column], least=lambda p: best[p[column]])


# The numbers in a name are its settings and its context's values.
REPORTED: dict[str, Callable[[int], Problem]] = {
    "branin-1+1": partial(sliced, branin),
    "peak-4+2": partial(following, peak, 4, 2),
    "substrates-4+1": substrates,
    "noisy-bowl-3+1": partial(following, bowl, 3, 1, noise=0.1),
}
TUNING: dict[str, Callable[[int], Problem]] = {
    "crossing-wells-1+1": partial(sliced, crossing_wells),
    "bent-valley-2+1": partial(following, bent_valley, 2, 1),
    "cone-5+2": partial(following, cone, 5, 2),
    "machines-3+2": machines,
    "noisy-cone-2+2": partial(following, cone, 2, 2, noise=0.15),
}
TABLE_CONTEXTS = {
    "amidation": "nucleophile_id",
    "amination_b": "aryl_halide",
    "suzuki": "Electrophile_SMILES",
}
