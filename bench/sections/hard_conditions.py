"""nninf beside random search, where results fail, tie or repeat."""

import math
import warnings
from pathlib import Path

import numpy as np

import nninf

from ..document import figure, markdown_table
from ..plan import FIRST_UNSEEN_SEED, Plan
from ..problems.hard import BUDGET, HARD_CONDITIONS, INPUTS, HardCondition
from ..problems.problem import real, space_of

SEEDS = range(FIRST_UNSEEN_SEED, FIRST_UNSEEN_SEED + 40)


def hard_conditions(plan: Plan, images: Path) -> str:
    seeds = SEEDS if plan.seeds == Plan.seeds else plan.seeds
    rows = []
    for name, make in HARD_CONDITIONS.items():
        ours, chance = (
            np.array([regret(make(seed), method, seed) for seed in seeds]) for method in ("auto", "random")
        )
        means = [
            f"{figure(each.mean())} ± {figure(each.std() / len(each) ** 0.5)}" for each in (ours, chance)
        ]
        rows.append([name, *means, str(np.sum(ours > chance))])
    return markdown_table([f"mean regret, {len(seeds)} seeds", "nninf", "random", "seeds lost"], rows)


def regret(condition: HardCondition, method: str, seed: int) -> float:
    """The true loss of `best`, or 1 if there is none."""
    optimizer = nninf.Optimizer(space_of([real(f"x{i}") for i in range(INPUTS)]), seed, method)
    rng = np.random.default_rng(4000 + seed)
    losses = {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", nninf.OptimizerWarning)
        for _ in range(BUDGET):
            trial = optimizer.ask()
            point = tuple(trial.params.values())
            losses[point] = condition.loss(np.array(point))
            if math.isnan(losses[point]):
                optimizer.fail(trial)
                continue
            sample = rng.normal(losses[point], condition.noise)
            first, *others = rng.normal(sample, condition.noise / 10, condition.readings)
            optimizer.tell(trial, first)
            for reading in others:
                optimizer.add(trial.params, reading)
        best = optimizer.best
    return losses[tuple(best.params.values())] if best else 1.0
