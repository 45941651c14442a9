"""Formulas with conditional parameters, each with minimum 0. The seed moves optima and shuffles labels."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ..problems import Array, Params, Problem
from ..problems.problem import real, space_of
from ..problems.standard import ackley, levy
from .parts import bent_valley, boolean, bowl, choice, cone, peak, reals, vector, when

TRIALS = 60


class Branch(NamedTuple):
    floor: float  # its least value
    settings: int  # of its own
    shape: Callable[[Array], float]  # of their offset from its optimum


def fork(branches: Sequence[Branch], seed: int, shared: int = 0) -> Problem:
    """One choice among branches. The best values of the `shared` settings differ a little between them."""
    rng = np.random.default_rng(3000 + seed)
    by_label = dict(zip("abcdefgh", (branches[i] for i in rng.permutation(len(branches))), strict=False))
    optima = {label: rng.uniform(0.15, 0.85, branch.settings) for label, branch in by_label.items()}
    centre = rng.uniform(0.2, 0.8, shared)
    centres = {label: centre + rng.uniform(-0.08, 0.08, shared) for label in by_label}

    def loss(p: Params) -> float:
        label = p["branch"]
        floor, _, shape = by_label[label]
        return float(floor + shape(vector(p, label) - optima[label]) + bowl(vector(p, "x") - centres[label]))

    parameters = [choice("branch", list(by_label)), *reals("x", shared)]
    for label, branch in by_label.items():
        parameters += when("branch", [label], *reals(label, branch.settings))
    return Problem(space_of(parameters), loss, TRIALS)


def gentle(offset: Array) -> float:
    return 0.2 * bowl(offset)


def narrow_well(offset: Array) -> float:
    """In two inputs, it is below 0.5 on a twentieth of the box."""
    return 3 * peak(1.5 * offset)


def nested(seed: int) -> Problem:
    """Three levels of choices of two. Each level's answer has a cost, and brings a setting of its own."""
    rng = np.random.default_rng(3000 + seed)
    parameters, costs, optima = [choice("n", "lr")], {}, {}
    for node in ["n", "nl", "nr", "nll", "nlr", "nrl", "nrr"]:
        for side, cost in zip("lr", rng.permutation([0, 0.2]), strict=True):
            costs[node + side], optima[node + side] = cost, rng.uniform(0.1, 0.9)
            below = [choice(node + side, "lr")] * (len(node) < 3)
            parameters += when(node, [side], real(f"{node}{side}_x"), *below)

    def loss(p: Params) -> float:
        path = [node for node in costs if f"{node}_x" in p]
        offset = np.array([p[f"{node}_x"] - optima[node] for node in path])
        return float(sum(costs[node] for node in path) + 0.5 * bowl(offset))

    return Problem(space_of(parameters), loss, TRIALS)


def stages(seed: int) -> Problem:
    """Four optional stages with two settings each. Two help if they are well set, and two never do."""
    rng = np.random.default_rng(3000 + seed)
    gains = dict(zip("abcd", rng.permutation([0.6, 0.3, -0.1, -0.2]), strict=True))
    optima = {label: rng.uniform(0.15, 0.85, 2) for label in [*gains, "x"]}

    def loss(p: Params) -> float:
        used = sum(peak(vector(p, label) - optima[label]) - gain for label, gain in gains.items() if p[label])
        return float(0.9 + used + 0.5 * bowl(vector(p, "x") - optima["x"]))

    parameters = reals("x", 2)
    for label in gains:
        parameters += [boolean(label), *when(label, [True], *reals(label, 2))]
    return Problem(space_of(parameters), loss, TRIALS)


def layers(seed: int) -> Problem:
    """An ordinal depth, with one setting for each layer that exists. Depth 3 or 4 of 5 is best."""
    rng = np.random.default_rng(3000 + seed)
    depths, best = [1, 2, 3, 4, 5], rng.integers(3, 5)
    widths, rate = rng.uniform(0.2, 0.8, 5), rng.uniform(0.4, 0.8)

    def loss(p: Params) -> float:
        depth = p["depth"]
        mistuned = 4 * (p["rate"] - rate + 0.05 * depth) ** 2
        return float(0.15 * abs(depth - best) + mistuned + peak(vector(p, "w") - widths[:depth]))

    parameters = [{"name": "depth", "type": "ordinal", "values": depths}, real("rate"), real("w0")]
    for layer in range(1, 5):
        parameters += when("depth", depths[layer:], real(f"w{layer}"))
    return Problem(space_of(parameters), loss, TRIALS)


def chain(seed: int) -> Problem:
    """Each of three switches exists only if the last is on. All on is best, and is one draw in eight."""
    optimum = np.random.default_rng(3000 + seed).uniform(0.15, 0.85, 5)

    def loss(p: Params) -> float:
        x = vector(p, "x")
        return 0.25 * (5 - len(x)) + cone(x - optimum[: len(x)])

    parameters = [*reals("x", 2), boolean("on2"), *when("on2", [True], real("x2"))]
    for i in (3, 4):
        parameters += when(f"on{i - 1}", [True], boolean(f"on{i}")) + when(f"on{i}", [True], real(f"x{i}"))
    return Problem(space_of(parameters), loss, TRIALS)


REPORTED: dict[str, Callable[[int], Problem]] = {
    "nested": nested,
    "hidden-branch": partial(
        fork, [Branch(0, 2, narrow_well), Branch(0.5, 2, gentle), Branch(0.7, 2, gentle)]
    ),
    "shared-settings": partial(fork, [Branch(0.15 * rank, 1, peak) for rank in range(4)], shared=4),
    "optional-stages": stages,
}
TUNING: dict[str, Callable[[int], Problem]] = {
    "uneven-fork": partial(
        fork, [Branch(0, 4, bowl), Branch(0.2, 3, cone), Branch(0.4, 1, bowl), Branch(0.6, 0, bowl)]
    ),
    "rough-best": partial(fork, [Branch(0, 2, bent_valley), Branch(0.6, 3, peak), Branch(1, 1, levy)]),
    "many-branches": partial(fork, [Branch(0.1 * rank, 2, cone) for rank in range(7)], shared=1),
    "two-scales": partial(fork, [Branch(0, 2, ackley), Branch(4, 2, bowl)], shared=2),
    "layers": layers,
    "chain": chain,
}
