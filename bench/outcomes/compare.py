"""For work on the method: nninf with any options and seeds, beside the peers' stored runs."""

from dataclasses import replace
from statistics import fmean
from typing import Any

from ..document import figure
from ..plan import Results
from ..store import FIRST_REPORTING_SEED
from .methods import NNINF
from .plan import OutcomePlan
from .problems import GROUPS
from .scores import MISSED, REGRET, ratio_table, unguided_count

STORED_SEEDS = range(FIRST_REPORTING_SEED + 10)


def compare(plan: OutcomePlan, options: dict[str, Any], batch: int) -> None:
    """Print each problem's scores as it finishes, then each group's table. Nothing is stored."""
    ours = replace(NNINF, options=options, batch=batch)
    for group in GROUPS:
        if not (problems := plan.group(group)):
            continue
        print(f"## {group}\n")
        peers = plan.with_seeds(STORED_SEEDS).stored(plan.peers, problems)
        results: Results = {NNINF: {}} | {peer: runs for peer, runs in peers.items() if runs}
        for (_, problem, _), run in plan.execute([(ours, p, seed) for p in problems for seed in plan.seeds]):
            runs = results[NNINF].setdefault(problem, [])
            runs.append(run)
            if len(runs) == len(plan.seeds):
                cost = figure(1000 * fmean(fmean(run.seconds) for run in runs))
                scores = " ".join(figure(run.regret[-1]) for run in runs)
                print(f"{problem:23} {cost:>5} ms a trial   {scores}", flush=True)
        table = ratio_table(results, problems, REGRET if group.endswith("designs") else MISSED)
        print(f"\n{table}\n\n{unguided_count(results)}\n", flush=True)
