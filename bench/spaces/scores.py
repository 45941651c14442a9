"""Each group's measure, and its table."""

import math
from collections.abc import Callable, Sequence
from statistics import fmean, geometric_mean, median
from typing import NamedTuple

from ..campaign import Run
from ..document import figure, markdown_table
from ..methods import Method
from ..plan import Results
from ..scores import SOLVED, _seeds
from ..shares import SCORED
from .plan import NNINF
from .problems import make
from .widening import FURTHER_TRIALS, WideningProblem


class Measure(NamedTuple):
    label: str
    score: Callable[[str, Run], float]  # of a run on the named problem
    average: Callable[[list[float]], float]  # over seeds
    floor: float = 0.0  # added to both sides of a ratio


def target(name: str) -> float:
    problem = make(name, 0)
    assert isinstance(problem, WideningProblem)
    return problem.target


def trials_to_target(name: str, run: Run) -> float:
    """One more than the budget, if the run never got there."""
    return len(run.regret) + (run.regret[-1] > target(name))


MEASURES = {
    "contexts": Measure("mean regret of trials 11 to 50", lambda _, run: fmean(run.regret[SCORED]), fmean),
    "conditions": Measure("median regret", lambda _, run: run.regret[-1], median, SOLVED),
    "widening": Measure("median trials to the target", trials_to_target, median),
}


def score(
    results: Results, method: Method, problem: str, measure: Measure, most_seeds: int | None = None
) -> float | None:
    runs = results[method].get(problem, [])[:most_seeds]
    return measure.average([measure.score(problem, run) for run in runs]) if runs else None


def ratio(results: Results, baseline: Method, problem: str, measure: Measure) -> float | None:
    """nninf's score over the baseline's. A seed changes the problem, so both keep to the baseline's."""
    ours, theirs = (score(results, m, problem, measure, baseline.most_seeds) for m in (NNINF, baseline))
    return None if ours is None or theirs is None else (ours + measure.floor) / (theirs + measure.floor)


def group_table(group: str, results: Results, problems: Sequence[str]) -> str:
    """Each method's score, the least in bold, and nninf's ratio to each of the others."""
    measure = MEASURES[group]
    others = [method for method in results if method != NNINF]
    ratios = {problem: [ratio(results, other, problem, measure) for other in others] for problem in problems}
    rows = []
    for problem in problems:
        scores = [score(results, method, problem, measure) for method in results]
        least = min(math.inf if each is None else each for each in scores)
        label = f"{problem} (regret {target(problem)})" if group == "widening" else problem
        rows.append([label, *(figure(s, bold=s == least) for s in scores), *map(figure, ratios[problem])])
    columns = zip(*ratios.values(), strict=True)
    overall = (None if None in column else geometric_mean(column) for column in columns)
    rows.append(["geometric mean", *[""] * len(results), *map(figure, overall)])
    rows.append(["seeds", *(_seeds(method, results, problems) for method in results)])
    if group == "widening":
        rows.append([f"runs not there in {FURTHER_TRIALS}", *map(_missed, results.values())])
    header = [measure.label, *(method.label for method in results)]
    return markdown_table(header + [f"{NNINF.label} ÷ {other.label}" for other in others], rows)


def _missed(by_problem: dict[str, list[Run]]) -> str:
    missed = [run.regret[-1] > target(name) for name, runs in by_problem.items() for run in runs]
    return f"{sum(missed)} of {len(missed)}"
