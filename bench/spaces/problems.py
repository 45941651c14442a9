"""This package's problems, by name."""

from collections.abc import Callable
from pathlib import Path

from ..problems import Problem
from . import conditions, contexts, database, model_choice, widening

GENERATED: dict[str, Callable[[int], Problem]] = {
    name: maker
    for family in (contexts, conditions, widening)
    for name, maker in (family.REPORTED | family.TUNING).items()
} | {"digits-models": model_choice.digits, "diabetes-models": model_choice.diabetes}
NEED_DATA = [*contexts.TABLE_CONTEXTS, "database"]

REPORTED = {
    "contexts": [*contexts.REPORTED, "amidation"],
    "conditions": [*conditions.REPORTED, "digits-models", "database"],
    "widening": [*widening.REPORTED],
}
TUNING = {
    "contexts": [*contexts.TUNING, "amination_b", "suzuki"],
    "conditions": [*conditions.TUNING, "diabetes-models"],
    "widening": [*widening.TUNING],
}
GROUPS = {group: REPORTED[group] + TUNING[group] for group in REPORTED}


def make(name: str, seed: int, data: Path | None = None) -> Problem:
    if name not in NEED_DATA:
        return GENERATED[name](seed)
    if data is None:
        raise ValueError(f"problem {name!r} is a table, so it needs the data folder (--data)")
    return database.database(data) if name == "database" else contexts.table_given(name, data)
