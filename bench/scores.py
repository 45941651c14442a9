"""The measures by which methods are compared, and their tables."""

from collections.abc import Sequence
from statistics import fmean, geometric_mean, median, stdev

from .campaign import Run
from .document import figure, markdown_table
from .methods import GP, PEERS, RANDOM, Method
from .plan import Results

SOLVED = 0.001  # added to each median, so that digits past this count for nothing
CHECKPOINTS = (25, 50)  # experiments on a laboratory table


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
    rows.append(["seeds"] + [str(min(len(runs.get(p, [])) for p in problems)) for runs in results.values()])
    header = ["problem (evaluations)", *(method.label for method in results)]
    return markdown_table(header + [f"{first.label} ÷ best peer"] * against_best_peer, rows)


def mean_regret(runs: Sequence[Run], experiments: int) -> tuple[float, float]:
    """The mean and its standard error."""
    regrets = [run.regret[experiments - 1] for run in runs]
    return fmean(regrets), stdev(regrets) / len(regrets) ** 0.5 if len(regrets) > 1 else float("nan")


def mean_table(results: Results, tables: Sequence[str]) -> str:
    """Mean regrets with standard errors, and the first method's distance from Optuna's GP."""
    first = next(iter(results))
    rows = []
    shares: dict[Method, list[float]] = {method: [] for method in results}
    for table in tables:
        for experiments in CHECKPOINTS:
            means = {m: mean_regret(runs[table], experiments) for m, runs in results.items() if table in runs}
            row = [table, str(experiments)]
            row += [" ± ".join(map(figure, means[m])) if m in means else figure(None) for m in results]
            if GP in means:
                (ours, our_error), (theirs, their_error) = means[first], means[GP]
                row.append(f"{figure(ours - theirs)} ± {figure((our_error**2 + their_error**2) ** 0.5)}")
            if RANDOM in means and means[RANDOM][0] > 0:
                for method, (mean, _) in means.items():
                    shares[method].append(mean / means[RANDOM][0])
            rows.append(row)
    rows.append(
        ["mean share of random's regret", ""] + [figure(fmean(s) if s else None) for s in shares.values()]
    )
    rows.append(["seeds", ""] + [str(min(len(runs.get(t, [])) for t in tables)) for runs in results.values()])
    header = [
        "table",
        "experiments",
        *(method.label for method in results),
        f"{first.label} minus {GP.label}",
    ]
    return markdown_table(header, rows)
