"""A costly experiment beside a proxy at a tenth of its cost."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

import numpy as np

import nninf

from ..problems import Params, Problem
from .campaigns import regrets, shuffled_rows
from .tasks import FUNCTIONS, TUNING_FUNCTIONS, cut, draw, frameworks, shifted, whole_table

BUDGET = 20
COST = 0.1
FIDELITY = {
    "name": "fidelity",
    "type": "choice",
    "values": ["cheap", "costly"],
    "role": "fidelity",
    "target": "costly",
    "costs": [COST, 1],
}


@dataclass(frozen=True)
class Pair:
    costly: Problem
    cheap: Callable[[Params], float]

    def correlation(self) -> float:
        from scipy.stats import spearmanr

        rows = draw(self.costly, 700, np.random.default_rng(0))
        return float(spearmanr([*map(self.costly.function, rows)], [*map(self.cheap, rows)]).statistic)


@cache
def _of_tables(costly: str, cheap: str, data: Path) -> Pair:
    first, second = whole_table(costly, data), whole_table(cheap, data)
    known = {tuple(row.values()) for row in second.rows or []}
    return Pair(
        cut(first, [row for row in first.rows or [] if tuple(row.values()) in known]), second.function
    )


def _of_function(name: str, distortion: float, _: Path, seed: int) -> Pair:
    """The proxy is in other units, with a smooth error of `distortion` times the function's deviation."""
    problem, rng = FUNCTIONS[name](seed), np.random.default_rng(8000 + seed)
    dimension = len(problem.space["parameters"])
    spread = np.std([problem.function(row) for row in draw(problem, 200, rng)])
    waves, phases = rng.normal(0, 5 / np.sqrt(dimension), (8, dimension)), rng.uniform(0, 2 * np.pi, 8)
    near = shifted(problem, rng) if distortion > 0.5 else problem

    def cheap(params: Params) -> float:
        error = np.sin(waves @ [params[f"x{i}"] for i in range(dimension)] + phases).sum() / 2
        return float(3 * near.function(params) / spread + 3 * distortion * error + 7)

    return Pair(problem, cheap)


def useless(pair: Pair, seed: int) -> Pair:
    """On a table, the proxy's values in a random order. On a function, a smooth one that is unrelated."""
    rng = np.random.default_rng(9000 + seed)
    if rows := pair.costly.rows:
        names = list(rows[0])
        keys = (tuple(row.values()) for row in rows)
        values = dict(zip(keys, rng.permutation([pair.cheap(row) for row in rows]).tolist(), strict=True))
        return replace(pair, cheap=lambda params: values[tuple(params[name] for name in names)])
    dimension = len(pair.costly.space["parameters"])
    waves, phases = rng.normal(0, 5 / np.sqrt(dimension), (8, dimension)), rng.uniform(0, 2 * np.pi, 8)
    return replace(
        pair, cheap=lambda p: float(np.sin(waves @ [p[f"x{i}"] for i in range(dimension)] + phases).sum())
    )


TUNING_TABLES = [
    ("gpu_kernel", "gemm_rtx3090", "gemm_rtx3060"),
    ("gpu_kernel", "gemm_rtx3060", "gemm_rtx3090"),
    ("gpu_kernel", "pnpoly_rtx3090", "pnpoly_rtx2080ti"),
    ("gpu_kernel", "convolution_a100", "convolution_w6600"),
    ("gpu_kernel", "dedispersion_a4000", "dedispersion_mi250x"),
]
REPORTED_TABLES = [
    ("nasbench201", "cifar100", "cifar10"),
    ("nasbench201", "imagenet16_120", "cifar10"),
    ("storm", "wc_e", "wc_g"),
    ("storm", "wc_a", "wc_c"),
    ("antibody", "phillips2021_cr6261_h1", "phillips2021_cr6261_h9"),
    ("merck_nanomole", "cn_e5", "cn_e6"),
]
DISTORTIONS = {"close": 0.1, "rough": 0.6}


def pairs(tuning: bool) -> dict[str, Callable[[Path, int], Pair]]:
    """Each takes the data folder and a seed."""

    def of_tables(costly: str, cheap: str, data: Path, _: int) -> Pair:
        return _of_tables(costly, cheap, data)

    found: dict[str, Callable[[Path, int], Pair]] = {}
    if not tuning:
        found["frameworks"] = lambda data, _: Pair(
            frameworks("costly", data), frameworks("cheap", data).function
        )
    for family, costly, cheap in TUNING_TABLES if tuning else REPORTED_TABLES:
        found[f"{family}__{costly}"] = partial(of_tables, f"{family}__{costly}", f"{family}__{cheap}")
    for name in FUNCTIONS:
        if (name in TUNING_FUNCTIONS) == tuning:
            found |= {f"{name}-{label}": partial(_of_function, name, by) for label, by in DISTORTIONS.items()}
    return found


def costly_alone(pair: Pair, seed: int) -> float:
    return regrets(pair.costly, seed, BUDGET)[-1]


def both_fidelities(pair: Pair, seed: int) -> float:
    problem = pair.costly
    optimizer = nninf.Optimizer(
        problem.space | {"parameters": [*problem.space["parameters"], FIDELITY]}, seed
    )
    candidates = shuffled_rows(problem, seed)
    while (remaining := round(BUDGET - optimizer.spent, 9)) >= 1:
        trial = optimizer.ask(candidates=candidates, remaining=remaining)
        params = {name: value for name, value in trial.params.items() if name != FIDELITY["name"]}
        optimizer.tell(
            trial, (pair.cheap if trial.params["fidelity"] == "cheap" else problem.function)(params)
        )
    assert optimizer.best
    assert optimizer.best.value is not None
    return optimizer.best.value - problem.minimum


def funnel(pair: Pair, seed: int) -> float:
    """A search of 80 cheap experiments, and then 12 costly ones that have it as their earlier campaign."""
    rows = []

    def cheap(params: Params) -> float:
        rows.append((params, pair.cheap(params)))
        return rows[-1][1]

    regrets(replace(pair.costly, function=cheap), seed, 80)
    return regrets(pair.costly, seed, BUDGET - round(80 * COST), pretrain=rows)[-1]
