"""The sections of docs/benchmarks on fixed values, conditional parameters and widened spaces."""

from pathlib import Path

from ..plan import Plan
from ..spaces.plan import OURS, SpacePlan
from ..spaces.problems import REPORTED
from ..spaces.scores import group_table


def space_section(group: str, like: Plan, images: Path) -> str:
    plan = SpacePlan.like(like, group, REPORTED[group])
    return group_table(group, plan.results([*OURS[group], *plan.peers], plan.problems), plan.problems)
