"""The measures by which methods are compared on functions, and their tables."""

from collections.abc import Sequence
from statistics import geometric_mean, median

from .campaign import Run
from .document import figure, markdown_table
from .methods import COBYQA, GP, NNINF, PEERS, Method
from .plan import Plan, Results
from .problems.hills import ON_THE_SUMMIT

SOLVED = 0.001  # added to each median, so that digits past this count for nothing
COBYQA_GROUPS = ["valleys", "named-valleys", "standard", "further"]


def median_regret(runs: Sequence[Run]) -> float:
    return median(run.regret[-1] for run in runs)


def regret_ratio(results: Results, method: Method, baseline: Method, problems: Sequence[str]) -> float | None:
    """The geometric mean over problems of (median regret + 0.001) / (the baseline's + 0.001)."""
    ours, theirs = results.get(method, {}), results.get(baseline, {})
    if not all(problem in ours and problem in theirs for problem in problems):
        return None
    return geometric_mean(
        (median_regret(ours[p]) + SOLVED) / (median_regret(theirs[p]) + SOLVED) for p in problems
    )


def median_table(
    results: Results, problems: Sequence[str], baseline: Method = GP, against_best_peer: bool = False
) -> str:
    """Median final regrets, the least in bold, over a row of regret ratios."""
    first = next(iter(results))
    rows = []
    for problem in problems:
        medians = {
            method: median_regret(runs[problem]) for method, runs in results.items() if problem in runs
        }
        row = [f"{problem} ({len(results[first][problem][0].regret)})"]
        row += [
            figure(medians.get(method), bold=medians.get(method) == min(medians.values()))
            for method in results
        ]
        if against_best_peer:
            ratios = [regret_ratio(results, first, peer, [problem]) for peer in PEERS]
            row.append(figure(max(filter(None, ratios), default=None)))
        rows.append(row)
    rows.append(
        [f"regret ratio to {baseline.label}"]
        + [figure(regret_ratio(results, method, baseline, problems)) for method in results]
    )
    rows.append(["seeds"] + [_seeds(method, results, problems) for method in results])
    header = ["problem (evaluations)", *(method.label for method in results)]
    return markdown_table(header + [f"{first.label} ÷ best peer"] * against_best_peer, rows)


def _seeds(method: Method, results: Results, problems: Sequence[str]) -> str:
    counts = [len(results[method].get(problem, [])) for problem in problems if problem in method.problems]
    return str(counts[0]) if len(set(counts)) == 1 else f"{min(counts)} to {max(counts)}"


def cobyqa_ratios(plan: Plan, results: Results) -> str:
    """nninf's regret ratio to COBYQA, over each group's problems that COBYQA can take, and over all."""
    parts = {group: plan.group(group) for group in COBYQA_GROUPS}
    parts["all but the named valleys"] = plan.group("valleys", "standard", "further")
    parts["all"] = plan.group(*COBYQA_GROUPS)
    rows = []
    for label, members in parts.items():
        if problems := [problem for problem in members if problem in COBYQA.problems]:
            rows.append([label, str(len(problems)), figure(regret_ratio(results, NNINF, COBYQA, problems))])
    header = ["exact values and real inputs", "problems", f"{NNINF.label}'s regret ratio to {COBYQA.label}"]
    return markdown_table(header, rows) if rows else ""


def summit_table(results: Results, problems: Sequence[str]) -> str:
    """How many runs end higher than any lesser hill reaches."""

    def cell(runs: Sequence[Run]) -> str:
        return f"{sum(run.regret[-1] < ON_THE_SUMMIT for run in runs)} of {len(runs)}"

    rows = [[problem, *(cell(runs.get(problem, [])) for runs in results.values())] for problem in problems]
    return markdown_table(["runs on the highest hill", *(method.label for method in results)], rows)


def unguided_count(results: Results) -> str:
    """A sentence on nninf's own runs, so that a failing model cannot pass for a poor search."""
    ours = [by_problem for method, by_problem in results.items() if method not in PEERS]
    runs = [run for by_problem in ours for seeds in by_problem.values() for run in seeds]
    unguided, trials = sum(run.unguided for run in runs), sum(len(run.regret) for run in runs)
    return f"The model gave no finite score in {unguided:,} of nninf's {trials:,} trials."
