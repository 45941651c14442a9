"""Formulas, shared settings and advice. `--quick` takes the tuning functions."""

import warnings
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np

from ..document import markdown_table
from ..plan import FIRST_UNSEEN_SEED, Plan
from ..problems import Array
from ..recipes import campaigns, rules


def _quietly(function: Callable[..., Any], *arguments: Any) -> Any:
    warnings.simplefilter("ignore")
    return function(*arguments)


def _seeds(plan: Plan, count: int) -> range:
    return range(4) if plan.quick else range(FIRST_UNSEEN_SEED, FIRST_UNSEEN_SEED + count)


def _runs(
    plan: Plan, measure: Callable[[str, int], Any], names: Iterable[str], seeds: int
) -> dict[str, Array]:
    with ProcessPoolExecutor(plan.jobs, get_context("spawn")) as pool:
        found = {name: pool.map(partial(_quietly, measure, name), _seeds(plan, seeds)) for name in names}
        return {name: np.array(list(results)) for name, results in found.items()}


def _functions(plan: Plan) -> list[str]:
    return list(campaigns.TUNING if plan.quick else campaigns.REPORTED)


def formulas(plan: Plan, images: Path) -> str:
    stated, measured = (
        _runs(plan, partial(rules.design_run, as_formulas=way), rules.FORMULAS, 10) for way in (True, False)
    )
    rows = [
        [
            f"{name}, {way}",
            *(f"{regret:.2g}" for regret in np.median(runs[name][:, :2], axis=0)),
            f"{runs[name][:, 2].mean():.0f}",
        ]
        for name in rules.FORMULAS
        for way, runs in (("formulas", stated), ("measured", measured))
    ]
    return markdown_table(["median relative regret", "after 20", "after 60", "infeasible trials"], rows)


def shared_setting(plan: Plan, images: Path) -> str:
    shared, free = (
        _runs(plan, partial(campaigns.five_plates, shared=way), _functions(plan), 40) for way in (True, False)
    )
    ratios = [shared[name].mean() / free[name].mean() for name in shared]
    return markdown_table(
        ["mean regret", *shared, "geometric mean"],
        [["shared ÷ free", *(f"{ratio:.2f}" for ratio in [*ratios, geometric_mean(ratios)])]],
    )


def _advice_on(name: str, seed: int) -> list[float]:
    campaign = campaigns.simulated(name, seed)
    return [*campaigns.recommended(campaign), *campaigns.forecast(campaign), *campaigns.stopped(campaign)]


def advice(plan: Plan, images: Path) -> str:
    runs = _runs(plan, _advice_on, _functions(plan), 60)
    is_noisy = np.array([campaigns.NOISES[seed % len(campaigns.NOISES)] > 0 for seed in _seeds(plan, 60)])
    figures = {}
    for name, own in runs.items():
        regret, luckiest, best, holds = own[is_noisy, :4].mean(axis=0)
        figures[name] = [regret / luckiest, regret / best, holds, *own[:, 6:].mean(axis=0)]
    figures["mean"] = np.mean(list(figures.values()), axis=0).tolist()
    by_function = markdown_table(
        [
            "function",
            "regret ÷ best run's",
            "÷ `best`'s",
            "interval holds",
            "stopping saves",
            "and loses the gain",
        ],
        [
            [name, *(f"{ratio:.2f}" for ratio in row[:2]), *(f"{share:.0%}" for share in row[2:])]
            for name, row in figures.items()
        ],
    )
    stated, came = np.concatenate(list(runs.values()))[:, 4:6].T
    thirds = [np.minimum(stated * 3, 2).astype(int) == third for third in range(3)]
    calibration = markdown_table(
        ["chance of a gain", "campaigns", "stated", "observed"],
        [
            [label, str(own.sum()), f"{stated[own].mean():.2f}", f"{came[own].mean():.2f}"]
            for label, own in zip(["under 1/3", "1/3 to 2/3", "over 2/3"], thirds, strict=True)
            if own.any()
        ],
    )
    seeds = _seeds(plan, 30)
    held, free = (sum(rules.takes_plateau(seed, tolerance) for seed in seeds) for tolerance in (0.08, 0))
    plateau = f"The broad peak wins {held} of {len(seeds)} runs with the tolerance, and {free} without it."
    return f"{by_function}\n\n{calibration}\n\n{plateau}"
