"""The sections of docs/benchmarks on the search with several outcomes."""

from collections.abc import Sequence
from pathlib import Path

from ..outcomes.methods import NNINF
from ..outcomes.plan import OutcomePlan
from ..outcomes.scores import MISSED, MISSED_ON_THE_WAY, REGRET, Measure, ratio_table, unguided_count
from ..plan import Plan


def fronts(plan: Plan, images: Path) -> str:
    return _side_by_side(plan, ["fronts"], [MISSED])


def front_tables(plan: Plan, images: Path) -> str:
    return _side_by_side(plan, ["tables", "tables-in-fives"], [MISSED, MISSED_ON_THE_WAY])


def designs(plan: Plan, images: Path) -> str:
    return _side_by_side(plan, ["designs"], [REGRET])


def _side_by_side(like: Plan, groups: Sequence[str], measures: Sequence[Measure]) -> str:
    plan = OutcomePlan.like(like)
    results = plan.results([NNINF, *plan.peers], plan.group(*groups))
    tables = [ratio_table(results, plan.group(group), measure) for group in groups for measure in measures]
    return "\n\n".join([*tables, unguided_count(results)])
