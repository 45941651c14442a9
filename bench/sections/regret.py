"""How good the search is: against the peers, against itself with a part removed, in batches and cold."""

from collections.abc import Sequence
from pathlib import Path

from ..document import figure
from ..methods import COBYQA, GP, NNINF, Method
from ..plan import Plan, Results
from ..plots import plot_regret
from ..problems import make
from ..scores import COBYQA_GROUPS, cobyqa_ratios, median_table, regret_ratio, summit_table, unguided_count
from ..shares import share_table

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
FIVES = Method("nninf-fives", "nninf in batches of five", batch=5)


def side_by_side(group: str, plan: Plan, images: Path) -> str:
    problems = plan.group(group)
    results = plan.results([NNINF, *plan.peers], problems)
    table = median_table(results, problems, against_best_peer=True)
    exact = [problem for problem in problems if not make(problem, 0).noise]
    if exact and exact != problems:
        ratio = figure(regret_ratio(results, NNINF, GP, exact))
        table += f"\n\nWithout the noisy problems, nninf's regret ratio to {GP.label} is {ratio}."
    return f"{table}\n\n{unguided_count(results)}\n\n{_picture(results, problems, group, images)}"


def valleys(plan: Plan, images: Path) -> str:
    problems = plan.group("valleys", "named-valleys")
    results = plan.results([NNINF, *plan.peers], problems)
    groups = filter(None, [plan.group("valleys"), plan.group("named-valleys")])
    parts = [median_table(results, group, COBYQA, against_best_peer=True) for group in groups]
    shared = [problem for problem in plan.group(*COBYQA_GROUPS) if problem in COBYQA.problems]
    parts.append(cobyqa_ratios(plan, plan.results([NNINF, COBYQA], shared)))
    return "\n\n".join([*parts, unguided_count(results), _picture(results, problems, "valleys", images)])


def hills(plan: Plan, images: Path) -> str:
    problems = plan.group("hills")
    results = plan.results([NNINF, *plan.peers], problems)
    medians = median_table(results, problems, COBYQA, against_best_peer=True)
    return f"{summit_table(results, problems)}\n\n{medians}\n\n{unguided_count(results)}"


def tables(plan: Plan, images: Path) -> str:
    problems = plan.group("tables")
    results = plan.results([NNINF, FIVES, *plan.peers], problems)
    return f"{share_table(plan, results, problems)}\n\n{unguided_count(results)}"


def ablation(plan: Plan, images: Path) -> str:
    return _against_default(plan, ABLATIONS)


def batches(plan: Plan, images: Path) -> str:
    return _against_default(plan, [BATCHES])


def cold_start(plan: Plan, images: Path) -> str:
    problems = plan.group("further")
    return _beside_default(plan, [COLD], problems)


def _picture(results: Results, problems: Sequence[str], name: str, images: Path) -> str:
    plot_regret(results, problems, images / f"regret-{name}.png")
    return f"![Median regret with quartile bands]({images.name}/regret-{name}.png)"


def _against_default(plan: Plan, variants: Sequence[Method]) -> str:
    groups = filter(None, [plan.group("standard"), plan.group("further")])
    return "\n\n".join(_beside_default(plan, variants, problems) for problems in groups)


def _beside_default(plan: Plan, variants: Sequence[Method], problems: Sequence[str]) -> str:
    results = plan.results([NNINF, *variants], problems)
    return f"{median_table(results, problems, baseline=NNINF)}\n\n{unguided_count(results)}"
