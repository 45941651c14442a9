"""This package's problems, by name."""

from pathlib import Path

from ..problems import Problem
from . import conditions, contexts, widening

GENERATED = {
    name: maker
    for family in (contexts, conditions, widening)
    for name, maker in (family.REPORTED | family.TUNING).items()
}
NEED_DATA = [*contexts.TABLE_CONTEXTS]

REPORTED = {
    "contexts": [*contexts.REPORTED, "amidation"],
    "conditions": [*conditions.REPORTED],
    "widening": [*widening.REPORTED],
}
TUNING = {
    "contexts": [*contexts.TUNING, "amination_b", "suzuki"],
    "conditions": [*conditions.TUNING],
    "widening": [*widening.TUNING],
}
GROUPS = {group: REPORTED[group] + TUNING[group] for group in REPORTED}


def make(name: str, seed: int, data: Path | None = None) -> Problem:
    if name not in NEED_DATA:
        return GENERATED[name](seed)
    if data is None:
        raise ValueError(f"problem {name!r} is a table, so it needs the data folder (--data)")
    return contexts.table_given(name, data)
