"""The benchmark's problems, by name."""

from collections.abc import Iterable
from pathlib import Path

from .further import FURTHER
from .problem import Array, Parameter, Params, Problem, Space
from .standard import STANDARD
from .tables import TABLES, table

__all__ = ["GROUPS", "Array", "Parameter", "Params", "Problem", "Space", "expand", "make"]

GROUPS = {"standard": list(STANDARD), "further": list(FURTHER), "tables": list(TABLES)}


def expand(names: Iterable[str]) -> list[str]:
    """Problem names, with each group's name replaced by its members."""
    problems = [problem for name in names for problem in GROUPS.get(name, [name])]
    known = [*STANDARD, *FURTHER, *TABLES]
    for problem in problems:
        if problem not in known:
            raise ValueError(f"problem {problem!r} must be one of {', '.join([*GROUPS, *known])}")
    return problems


def make(name: str, seed: int, data: Path | None = None) -> Problem:
    """The named problem. A table needs `data`, the folder that holds it."""
    if name not in TABLES:
        return (STANDARD | FURTHER)[name](seed)
    if data is None:
        raise ValueError(f"problem {name!r} is a table, so it needs the data folder (--data)")
    return table(name, data)
