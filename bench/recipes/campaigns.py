"""Simulated campaigns, and what the advice given along the way is truly worth."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

import nninf

from ..knowledge.tasks import draw, peak, well
from ..problems import Array, Params, Problem
from ..problems.problem import moved_optimum, on_unit_cube
from ..problems.standard import ackley, branin, hartmann, levy, rosenbrock

BUDGET = 90
NOISES = [0.05, 0.1, 0.2, 0.0]  # in deviations of the function over its space; a seed has one


def _moved(function: Callable[[Array], float], dimension: int, seed: int) -> Problem:
    optimum = moved_optimum(dimension, seed)
    return on_unit_cube(lambda u: function(u - optimum), dimension, BUDGET)


def _ridge(offset: Array) -> float:
    """Heat makes up for time, as in a reaction that may also go too far."""
    extent = np.exp(3 * offset[0] + 2 * offset[1])
    return float(1 - extent * np.exp(1 - extent) * np.exp(-(offset[1] ** 2) - 3 * offset[2:] @ offset[2:]))


TUNING: dict[str, Callable[[int], Problem]] = {
    "branin-2": lambda _: on_unit_cube(branin, 2, BUDGET),
    "ackley-2": partial(_moved, ackley, 2),
    "bowl-2": partial(_moved, lambda offset: float(offset @ offset), 2),
    "well-3": partial(_moved, well, 3),
    "peak-3": partial(_moved, peak, 3),
    "levy-4": partial(_moved, levy, 4),
    "bowl-5": partial(_moved, lambda offset: float(offset @ offset), 5),
    "peak-6": partial(_moved, peak, 6),
}
REPORTED: dict[str, Callable[[int], Problem]] = {
    "cone-3": partial(_moved, lambda offset: float(np.abs(offset).sum()), 3),
    "rosenbrock-3": partial(_moved, rosenbrock, 3),
    "ridge-4": partial(_moved, _ridge, 4),
    "well-5": partial(_moved, well, 5),
    "hartmann-6": lambda _: on_unit_cube(hartmann, 6, BUDGET),
}
PROBLEMS = TUNING | REPORTED


def deviation_of(problem: Problem) -> float:
    return float(
        np.std([problem.function(params) for params in draw(problem, 500, np.random.default_rng(0))])
    )


@dataclass(frozen=True)
class Campaign:
    """Values are in deviations of the function, above its minimum."""

    name: str
    seed: int
    points: list[Params]
    true: list[float]
    measured: list[float]

    def after(self, results: int) -> tuple[nninf.Optimizer, Callable[[Params], float]]:
        """The study as it stood, and the true function."""
        problem = _scaled(self.name, self.seed)
        optimizer = nninf.Optimizer(problem.space, self.seed)
        for params, value in zip(self.points[:results], self.measured, strict=False):
            optimizer.add(params, value)
        return optimizer, problem.function


def _scaled(name: str, seed: int) -> Problem:
    problem, noise = PROBLEMS[name](seed), NOISES[seed % len(NOISES)]
    unit, space = (
        deviation_of(problem),
        problem.space | {"objectives": [{"name": "loss", "noisy": noise > 0}]},
    )
    return replace(problem, space=space, function=lambda params: problem.function(params) / unit, noise=noise)


def simulated(name: str, seed: int) -> Campaign:
    problem, rng = _scaled(name, seed), np.random.default_rng(seed)
    optimizer = nninf.Optimizer(problem.space, seed)
    optimizer.run(lambda params: problem.function(params) + problem.noise * rng.normal(), BUDGET)
    points = [trial.params for trial in optimizer.trials]
    measured = [trial.values["loss"] for trial in optimizer.trials]
    return Campaign(name, seed, points, list(map(problem.function, points)), measured)


def recommended(campaign: Campaign, results: int = 30) -> list[float]:
    """The regret of the recommendation, the best run and `best`; and whether the first's interval holds."""
    optimizer, function = campaign.after(results)
    advice, best = optimizer.recommend(), optimizer.best
    assert best
    regret, (low, high) = function(advice.params), advice.intervals["loss"]
    luckiest = campaign.true[int(np.argmin(campaign.measured[:results]))]
    return [regret, luckiest, function(best.params), float(low <= regret <= high)]


def forecast(campaign: Campaign) -> list[float]:
    """The stated chance of a gain, at a random moment and for a random gain; and whether that came."""
    rng = np.random.default_rng([campaign.seed, *campaign.name.encode()])
    results, more = int(rng.integers(12, 46)), int(rng.integers(8, 31))
    gain = float(np.exp(rng.uniform(np.log(0.02), np.log(0.5))))
    optimizer, function = campaign.after(results)
    lead = function(optimizer.recommend().params) - min(campaign.true[results : results + more])
    return [optimizer.chance_of_gain(gain, more), float(lead > gain)]


def stopped(campaign: Campaign, gain: float = 0.2) -> list[float]:
    """The share of the budget that stopping saves, and whether the recommendation then loses over `gain`."""
    optimizer, function = campaign.after(0)
    used = 0
    while used < BUDGET and not optimizer.can_stop(gain, BUDGET - used):
        optimizer.add(campaign.points[used], campaign.measured[used])
        used += 1
    loss = function(optimizer.recommend().params) - function(campaign.after(BUDGET)[0].recommend().params)
    return [1 - used / BUDGET, float(loss > gain)]


def five_plates(name: str, seed: int, shared: bool) -> float:
    """The true regret of `best` after five batches of eight, which may share the first setting."""
    problem, rng = _scaled(name, seed), np.random.default_rng(seed)
    first, *others = problem.space["parameters"]
    optimizer = nninf.Optimizer(
        problem.space | {"parameters": [first | {"role": "batch"} if shared else first, *others]}, seed
    )
    for _ in range(5):
        for trial in optimizer.ask(8):
            optimizer.tell(trial, problem.function(trial.params) + problem.noise * rng.normal())
    assert optimizer.best
    return problem.function(optimizer.best.params)
