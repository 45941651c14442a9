"""The measures by which methods are compared on several outcomes, and their tables."""

import math
from collections.abc import Callable, Sequence
from statistics import fmean, stdev
from typing import NamedTuple

import numpy as np

from ..campaign import Run
from ..document import figure, markdown_table
from ..methods import Method
from ..plan import Results
from ..scores import SOLVED, _seeds
from ..scores import unguided_count as count_unguided
from ..shares import SCORED
from .methods import GP, NNINF, PEERS
from .problems import make

SOLVED_DESIGN = 0.0001  # less than SOLVED, as good runs end within a thousandth of the best known value
STORED_PRECISION = 0.005  # a peer's regrets are kept to three digits


class Measure(NamedTuple):
    """`score` has a small floor added, so that digits past that count for nothing."""

    label: str
    score: Callable[[Run], float]


MISSED = Measure("missed hypervolume", lambda run: run.regret[-1] + SOLVED)
MISSED_ON_THE_WAY = Measure(
    "missed hypervolume, mean of experiments 11 to 50", lambda run: fmean(run.regret[SCORED]) + SOLVED
)
REGRET = Measure("relative regret", lambda run: run.regret[-1] + SOLVED_DESIGN)


class GeometricMean(NamedTuple):
    log: float
    error: float  # the standard error of `log`; NaN from one seed

    @property
    def value(self) -> float:
        return math.exp(self.log)

    def __str__(self) -> str:
        return figure(self.value) + f" ± {figure(self.value * self.error)}" * (not math.isnan(self.error))


def over_seeds(runs: Sequence[Run], measure: Measure) -> GeometricMean:
    logs = [math.log(measure.score(run)) for run in runs]
    return GeometricMean(fmean(logs), stdev(logs) / len(logs) ** 0.5 if logs[1:] else math.nan)


def ratio(
    results: Results, method: Method, baseline: Method, problems: Sequence[str], measure: Measure
) -> GeometricMean | None:
    """The geometric mean over problems and seeds. The error is over seeds, with the problems fixed."""
    ours, theirs = results.get(method, {}), results.get(baseline, {})
    if not problems or not all(problem in ours and problem in theirs for problem in problems):
        return None
    pairs = [(over_seeds(ours[p], measure), over_seeds(theirs[p], measure)) for p in problems]
    error = math.hypot(*(side.error for pair in pairs for side in pair)) / len(problems)
    return GeometricMean(fmean(a.log - b.log for a, b in pairs), math.nan if method == baseline else error)


def ratio_table(results: Results, problems: Sequence[str], measure: Measure) -> str:
    """Geometric means over seeds, the least in bold, with nninf's ratios to the GP and the best peer."""
    rows = []
    for problem in problems:
        runs = {method: each[problem] for method, each in results.items() if problem in each}
        means = {method: over_seeds(seeds, measure).value for method, seeds in runs.items()}
        best_peer = min((peer for peer in PEERS if peer in means), key=means.__getitem__, default=GP)
        rows.append(
            [
                f"{problem} ({len(runs[NNINF][0].regret)})",
                *(figure(means.get(m), bold=means.get(m) == min(means.values())) for m in results),
                *(str(ratio(results, NNINF, peer, [problem], measure) or "-") for peer in (GP, best_peer)),
            ]
        )
    shared = [problem for problem in problems if problem in GP.problems]
    overall = (ratio(results, method, GP, shared, measure) for method in results)
    rows.append([f"ratio to {GP.label}", *(str(cell or "-") for cell in overall)])
    rows.append(["seeds", *(_seeds(method, results, problems) for method in results)])
    if measure == REGRET:
        rows.append(["runs with nothing feasible", *map(_nothing_feasible, results.values())])
    header = [f"{measure.label} (evaluations)", *(method.label for method in results)]
    return markdown_table([*header, f"{NNINF.label} ÷ {GP.label}", f"{NNINF.label} ÷ best peer"], rows)


def _nothing_feasible(by_problem: dict[str, list[Run]]) -> str:
    failed = [
        run.regret[-1] >= (1 - STORED_PRECISION) * make(problem, 0).regret(np.array([]))
        for problem, runs in by_problem.items()
        for run in runs
    ]
    return f"{sum(failed)} of {len(failed)}"


def unguided_count(results: Results) -> str:
    return count_unguided({NNINF: results[NNINF]})
