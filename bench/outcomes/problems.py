"""The problems with several outcomes, by name."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from ..problems import Params, Space
from ..problems.problem import real
from . import references
from .designs import DESIGNS
from .fronts import FRONTS
from .moved import Window
from .problem import Formula, MissedHypervolume, OutcomeProblem, RelativeRegret, Values
from .tables import TABLES, table
from .tuning import TUNING_DESIGNS, TUNING_FRONTS

FORMULAS = FRONTS | DESIGNS | TUNING_FRONTS | TUNING_DESIGNS
IN_FIVES = {f"{name}-fives": name for name in TABLES}  # the same tables, in batches of five

# Each problem is in one group.
GROUPS = {
    "tuning-fronts": list(TUNING_FRONTS),
    "tuning-designs": list(TUNING_DESIGNS),
    "fronts": list(FRONTS),
    "designs": list(DESIGNS),
    "tables": list(TABLES),
    "tables-in-fives": list(IN_FIVES),
}
SELECTIONS = GROUPS | {
    "tuning": [*TUNING_FRONTS, *TUNING_DESIGNS],
    "reported": [*FRONTS, *DESIGNS, *TABLES, *IN_FIVES],
}
PROBLEMS = [*FORMULAS, *TABLES, *IN_FIVES]


def expand(names: Iterable[str]) -> list[str]:
    """Problem names, with each selection's name replaced by its members."""
    problems = [problem for name in names for problem in SELECTIONS.get(name, [name])]
    for problem in problems:
        if problem not in PROBLEMS:
            raise ValueError(f"problem {problem!r} must be one of {', '.join([*SELECTIONS, *PROBLEMS])}")
    return problems


def batch_size(name: str) -> int:
    return 5 if name in IN_FIVES else 1


def make(name: str, seed: int, data: Path | None = None) -> OutcomeProblem:
    """The named problem. A table needs `data`, the folder that holds it."""
    if name in FORMULAS:
        return _design(name) if FORMULAS[name].objectives == 1 else _moved_front(name, seed)
    if data is None:
        raise ValueError(f"problem {name!r} is a table, so it needs the data folder (--data)")
    return table(IN_FIVES.get(name, name), data)


def _design(name: str) -> OutcomeProblem:
    """In its own box and units, whatever the seed."""
    formula = FORMULAS[name]
    space = _space(formula, formula.box)

    def function(params: Params) -> Values:
        return _named(space, formula.function(*np.array([params[p["name"]] for p in space["parameters"]])))

    return OutcomeProblem(space, function, formula.budget, RelativeRegret(**references.stored()[name]))


def _moved_front(name: str, seed: int) -> OutcomeProblem:
    formula, reference = FORMULAS[name], references.stored()[name]
    space = _space(formula, [(0, 1)] * len(formula.box))
    window = Window.drawn(len(formula.box), seed, formula.creased)
    extent = np.array(reference["extent"])

    def function(params: Params) -> Values:
        point = np.array([params[p["name"]] for p in space["parameters"]])
        outcomes = formula.at(window.fold(point))
        outcomes[: formula.objectives] += extent * window.squared_distance(point)
        return _named(space, outcomes)

    missed = MissedHypervolume(np.array(reference["reference_point"]), reference["hypervolume"])
    noise = _named(space, formula.noise * extent) if formula.noise else {}
    return OutcomeProblem(space, function, formula.budget, missed, noise)


def _space(formula: Formula, box: Iterable[tuple[float, float]]) -> Space:
    space: Space = {
        "objectives": [{"name": f"loss{i}", "goal": "minimize"} for i in range(formula.objectives)],
        "parameters": [real(f"x{i}", float(low), float(high)) for i, (low, high) in enumerate(box)],
    }
    if formula.limits:
        space["outcome_constraints"] = [limit._asdict() for limit in formula.limits]
    return space


def _named(space: Space, numbers: Iterable[Any]) -> Values:
    outcomes = [*space["objectives"], *space.get("outcome_constraints", [])]
    return {outcome["name"]: float(number) for outcome, number in zip(outcomes, numbers, strict=True)}
