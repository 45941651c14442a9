"""The benchmark's problems, by name."""

from collections.abc import Iterable
from pathlib import Path

from .further import FURTHER, NOISY_OR_DISCRETE
from .hills import LANDSCAPES
from .named_valleys import NAMED_VALLEYS
from .problem import Array, Parameter, Params, Problem, Space
from .standard import STANDARD
from .tables import HELD_OUT, TABLES, table
from .valleys import VALLEYS

__all__ = [
    "EXACT_AND_REAL",
    "FUNCTIONS",
    "GROUPS",
    "SELECTIONS",
    "Array",
    "Parameter",
    "Params",
    "Problem",
    "Space",
    "expand",
    "make",
]

FUNCTIONS = STANDARD | FURTHER | VALLEYS | NAMED_VALLEYS | LANDSCAPES
EXACT_AND_REAL = [name for name in FUNCTIONS if name not in NOISY_OR_DISCRETE]

# Each problem is in one group.
GROUPS = {
    "standard": list(STANDARD),
    "further": list(FURTHER),
    "valleys": list(VALLEYS),
    "named-valleys": list(NAMED_VALLEYS),
    "hills": list(LANDSCAPES),
    "tables": sorted(TABLES),
}
SELECTIONS = GROUPS | {
    "tuning-tables": [name for name in GROUPS["tables"] if name not in HELD_OUT],
    "held-out-tables": HELD_OUT,
    "tuning": [name for name in [*FUNCTIONS, *TABLES] if name not in [*NAMED_VALLEYS, *HELD_OUT]],
}


def expand(names: Iterable[str]) -> list[str]:
    """Problem names, with each selection's name replaced by its members."""
    problems = [problem for name in names for problem in SELECTIONS.get(name, [name])]
    known = [*FUNCTIONS, *TABLES]
    for problem in problems:
        if problem not in known:
            raise ValueError(f"problem {problem!r} must be one of {', '.join([*SELECTIONS, *known])}")
    return problems


def make(name: str, seed: int, data: Path | None = None) -> Problem:
    """The named problem. A table needs `data`, the folder that holds it."""
    if name not in TABLES:
        return FUNCTIONS[name](seed)
    if data is None:
        raise ValueError(f"problem {name!r} is a table, so it needs the data folder (--data)")
    return table(name, data)
