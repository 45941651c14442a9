"""For work on the method: nninf with any options and seeds, beside the peers' stored runs."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean
from typing import Any

from .document import figure
from .methods import COBYQA, GP, NNINF
from .plan import Plan, Results
from .problems import GROUPS
from .scores import cobyqa_ratios, median_table, summit_table, unguided_count
from .shares import share_table


def compare(plan: Plan, seeds: Sequence[int], options: dict[str, Any], batch: int) -> None:
    """Print each problem's regrets as it finishes, then each group's table. Nothing is stored."""
    everything: Results = {}
    for group in GROUPS:
        if not (problems := plan.group(group)):
            continue
        extra_budget = 0.25 if batch > 1 and group != "tables" else 0
        ours = replace(NNINF, options=options, batch=batch, extra_budget=extra_budget)
        print(f"## {group}\n")
        results: Results = {NNINF: {}} | _peers(plan, problems, seeds)
        for (_, problem, _), run in plan.execute([(ours, p, seed) for p in problems for seed in seeds]):
            runs = results[NNINF].setdefault(problem, [])
            runs.append(run)
            if len(runs) == len(seeds):
                cost = figure(1000 * fmean(fmean(run.seconds) for run in runs))
                regrets = " ".join(figure(run.regret[-1]) for run in runs)
                print(f"{problem:17} {cost:>5} ms a trial   {regrets}", flush=True)
        if group == "tables":
            print(f"\n{share_table(plan, results, problems)}\n")
        else:
            baseline = GP if GP in results else COBYQA
            print(f"\n{median_table(results, problems, baseline, against_best_peer=True)}\n")
        if group == "hills":
            print(f"{summit_table(results, problems)}\n")
        for method, by_problem in results.items():
            everything.setdefault(method, {}).update(by_problem)
    print(cobyqa_ratios(plan, everything))
    print(f"\n{unguided_count(everything)}")


def _peers(plan: Plan, problems: Sequence[str], seeds: Sequence[int]) -> Results:
    """A peer's runs on the same seeds if all are stored, and otherwise on the reporting seeds."""
    results = plan.stored(plan.peers, problems)
    same = plan.with_seeds(seeds)
    for peer, runs in same.stored(plan.peers, problems).items():
        if sum(map(len, runs.values())) == len(list(same.tasks([peer], problems))):
            results[peer] = runs
            print(f"{peer.label} is on the same seeds.")
    return results
