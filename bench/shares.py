"""The measure on the tables: a method's regret as a share of random search's."""

from collections.abc import Sequence
from math import hypot
from statistics import fmean, stdev
from typing import NamedTuple

import numpy as np

from .campaign import Run
from .document import figure, markdown_table
from .methods import BOTORCH_ROWS, Method
from .plan import Plan, Results
from .problems import SELECTIONS, Problem, make

SCORED = slice(10, 50)  # experiments 11 to 50
PARTS = {"tuning-tables": "for tuning", "held-out-tables": "held out", "tables": "in all"}


class Estimate(NamedTuple):
    mean: float
    error: float  # NaN from one seed

    def __str__(self) -> str:
        return f"{self.mean:.2f} ± {self.error:.{3 if self.error < 0.05 else 2}f}"


def random_regret(table: Problem) -> list[float]:
    """Random search's expected regret after each experiment, with no row run twice."""
    assert table.rows is not None
    regrets = np.sort([table.function(row) for row in table.rows])
    size, gaps = len(regrets), np.diff(regrets)
    # The regret includes the gap above the k best rows if the draws miss them all.
    misses, expected = np.ones(size - 1), []
    for drawn in range(table.budget):
        misses *= np.maximum(size - drawn - np.arange(1, size), 0) / (size - drawn)
        expected.append(float(gaps @ misses))
    return expected


def shares(runs: Sequence[Run], random: Sequence[float]) -> list[float]:
    return [fmean(run.regret[SCORED]) / fmean(random[SCORED]) for run in runs]


def mean_share(by_table: Sequence[Sequence[float]]) -> Estimate | None:
    """Over the seeds that every table has. The standard error is over seeds, with the tables fixed."""
    by_seed = [fmean(seed) for seed in zip(*by_table, strict=False)]
    if not by_seed:
        return None
    return Estimate(fmean(by_seed), stdev(by_seed) / len(by_seed) ** 0.5 if by_seed[1:] else float("nan"))


def share_table(plan: Plan, results: Results, tables: Sequence[str]) -> str:
    """Each table, then the means over the split's parts, with the first method's distance from BoTorch."""
    first = next(iter(results))
    random = {table: random_regret(make(table, 0, plan.data)) for table in tables}

    def estimate(method: Method, members: Sequence[str]) -> Estimate | None:
        return mean_share([shares(results.get(method, {}).get(t, []), random[t]) for t in members])

    def cells(members: Sequence[str]) -> list[str]:
        ours, theirs = estimate(first, members), estimate(BOTORCH_ROWS, members)
        gap = ours and theirs and Estimate(ours.mean - theirs.mean, hypot(ours.error, theirs.error))
        return [str(cell or "-") for cell in (*(estimate(method, members) for method in results), "1", gap)]

    rows = [
        [
            table + " (held out)" * (table in SELECTIONS["held-out-tables"]),
            *cells([table]),
            figure(fmean(random[table][SCORED])),
        ]
        for table in tables
    ]
    for part, label in PARTS.items():
        if members := [table for table in tables if table in SELECTIONS[part]]:
            rows.append([f"**{len(members)} {label}**", *cells(members)])
    rows.append(
        ["seeds", *(str(min(len(runs.get(t, [])) for t in tables)) for runs in results.values()), "exact"]
    )
    header = ["table", *(method.label for method in results), "random"]
    return markdown_table([*header, f"{first.label} minus {BOTORCH_ROWS.label}", "random's regret"], rows)
