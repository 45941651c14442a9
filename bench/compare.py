"""For work on the method: nninf with any options and seeds, beside the peers' stored runs."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean
from typing import Any

from .document import figure
from .methods import NNINF
from .plan import Plan, Results
from .scores import mean_table, median_table


def compare(plan: Plan, seeds: Sequence[int], options: dict[str, Any], batch: int) -> None:
    """Print each problem's regrets as it finishes, then each group's table. Nothing is stored."""
    ours = replace(NNINF, options=options, batch=batch, extra_budget=0.25 if batch > 1 else 0)
    for group in ("standard", "further", "tables"):
        if not (problems := plan.group(group)):
            continue
        results: Results = {ours: {}} | plan.stored(plan.peers, problems)
        for (_, problem, _), run in plan.execute([(ours, p, seed) for p in problems for seed in seeds]):
            runs = results[ours].setdefault(problem, [])
            runs.append(run)
            if len(runs) == len(seeds):
                cost = figure(1000 * fmean(fmean(run.seconds) for run in runs))
                regrets = " ".join(figure(run.regret[-1]) for run in runs)
                print(f"{problem:15} {cost:>5} ms a trial   {regrets}", flush=True)
        if group == "tables":
            print(f"\n{mean_table(results, problems)}\n")
        else:
            print(f"\n{median_table(results, problems, against_best_peer=True)}\n")
