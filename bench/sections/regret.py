"""How good the search is: against the peers, against itself with a part removed, in batches and cold."""

from collections.abc import Sequence
from pathlib import Path

from ..document import figure
from ..methods import GP, NNINF, Method
from ..plan import Plan
from ..plots import plot_regret
from ..problems import make
from ..scores import mean_table, median_table, regret_ratio

ABLATIONS = [
    Method(f"nninf-{part}", label, options={"ablation": part})
    for part, label in [
        ("no-sigma", "sigma = 0"),
        ("paper-sigma", "the paper's sigma"),
        ("no-trust-region", "no trust region"),
    ]
]
COLD = Method("nninf-cold", "a cold start for every trial", "ours.ColdNninf")
BATCHES = Method("nninf-batches", "batches of four, a quarter more evaluations", batch=4, extra_budget=0.25)


def side_by_side(group: str, plan: Plan, images: Path) -> str:
    problems = plan.group(group)
    results = plan.results([NNINF, *plan.peers], problems)
    plot_regret(results, problems, images / f"regret-{group}.png")
    if group == "tables":
        table = mean_table(results, problems)
    else:
        table = median_table(results, problems, against_best_peer=True)
        exact = [problem for problem in problems if not make(problem, 0).noise]
        if exact and exact != problems:
            ratio = figure(regret_ratio(results, NNINF, GP, exact))
            table += f"\n\nWithout the noisy problems, nninf's regret ratio to {GP.label} is {ratio}."
    return f"{table}\n\n![Median regret with quartile bands]({images.name}/regret-{group}.png)"


def ablation(plan: Plan, images: Path) -> str:
    return _against_default(plan, ABLATIONS)


def batches(plan: Plan, images: Path) -> str:
    return _against_default(plan, [BATCHES])


def cold_start(plan: Plan, images: Path) -> str:
    problems = plan.group("further")
    return median_table(plan.results([NNINF, COLD], problems), problems, baseline=NNINF)


def _against_default(plan: Plan, variants: Sequence[Method]) -> str:
    groups = filter(None, [plan.group("standard"), plan.group("further")])
    return "\n\n".join(
        median_table(plan.results([NNINF, *variants], problems), problems, baseline=NNINF)
        for problems in groups
    )
