"""Tasks in families, each with its relatives. A family is either for tuning or for reporting."""

import csv
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

import numpy as np

from ..encoding import UnitCube
from ..problems import Array, Params, Problem
from ..problems.corpus import FOLDER, MOST_ROWS, families
from ..problems.problem import moved_optimum, on_unit_cube, real, rotation, space_of
from ..problems.standard import ackley, branin, hartmann, levy, rosenbrock
from ..problems.tables import Table, replayed, table

SHIFT = 0.05  # of each range: how far a function's relatives lie from it


@dataclass(frozen=True)
class Task:
    """`make` and `relatives` take the data folder and a seed."""

    family: str
    name: str
    make: Callable[[Path, int], Problem]
    relatives: Callable[[Path, int], list[Problem]]


def peak(offset: Array) -> float:
    """One tilted peak that flattens far away, as a process yield does."""
    turned = rotation(len(offset), 0) @ offset
    return float(1 - 1 / (1 + np.geomspace(2, 20, len(offset)) @ turned**2))


def well(offset: Array) -> float:
    return float(1 - np.exp(-4 * offset @ offset))


def _moved(function: Callable[[Array], float], dimension: int, seed: int) -> Problem:
    optimum = moved_optimum(dimension, seed)
    return on_unit_cube(lambda u: function(u - optimum), dimension, 0)


FUNCTIONS: dict[str, Callable[[int], Problem]] = {
    "branin-2": lambda _: on_unit_cube(branin, 2, 0),
    "levy-6": partial(_moved, levy, 6),
    "peak-6": partial(_moved, peak, 6),
    "hartmann-6": lambda _: on_unit_cube(hartmann, 6, 0),
    "ackley-3": partial(_moved, ackley, 3),
    "rosenbrock-6": partial(_moved, rosenbrock, 6),
    "well-9": partial(_moved, well, 9),
}
TUNING_FUNCTIONS = ["branin-2", "levy-6", "peak-6"]


def shifted(problem: Problem, rng: np.random.Generator) -> Problem:
    shift = rng.normal(0, SHIFT, len(problem.space["parameters"]))
    return replace(
        problem,
        function=lambda p: problem.function({n: p[n] + by for n, by in zip(p, shift, strict=True)}),
    )


def draw(problem: Problem, count: int, rng: np.random.Generator) -> list[Params]:
    """Distinct rows of a table, or uniform points."""
    if problem.rows:
        return [problem.rows[int(i)] for i in rng.permutation(len(problem.rows))[:count]]
    cube = UnitCube(problem.space)
    return [cube.decode(point) for point in rng.random((count, cube.dimension))]


def cut(problem: Problem, rows: list[Params] | None = None) -> Problem:
    """At most `MOST_ROWS` of those rows, the same for every seed."""
    kept = draw(replace(problem, rows=rows or problem.rows), MOST_ROWS, np.random.default_rng(0))
    return replace(problem, rows=kept, minimum=min(map(problem.function, kept)))


@cache
def whole_table(name: str, data: Path) -> Problem:
    return replayed(Table(f"{FOLDER}/{name}.csv", f"{FOLDER}/{name}.space.json"), data)


@cache
def cut_table(name: str, data: Path) -> Problem:
    return cut(whole_table(name, data))


@cache
def of_label(name: str, column: str, position: int, data: Path) -> Problem:
    """The rows of one substrate, without its column."""
    whole = table(name, data)
    assert whole.rows
    label = labels_of(whole, column)[position]
    rows = [{n: v for n, v in row.items() if n != column} for row in whole.rows if row[column] == label]
    space = space_of([p for p in whole.space["parameters"] if p["name"] != column])
    return cut(Problem(space, lambda params: whole.function(params | {column: label}), 0, rows=rows))


def labels_of(problem: Problem, column: str) -> list[str]:
    return list(next(p["values"] for p in problem.space["parameters"] if p["name"] == column))


@cache
def frameworks(column: str, data: Path) -> Problem:
    with (data / "two-fidelities/frameworks.csv").open(encoding="utf-8", newline="") as file:
        records = [{name: float(cell) for name, cell in row.items()} for row in csv.DictReader(file)]
    names = [name for name in records[0] if name not in ("costly", "cheap")]
    values = {tuple(record[name] for name in names): -record[column] for record in records}
    ends = {name: [record[name] for record in records] for name in names}
    return cut(
        Problem(
            space_of([real(name, min(ends[name]), max(ends[name])) for name in names]),
            lambda params: values[tuple(params[name] for name in names)],
            0,
            rows=[dict(zip(names, key, strict=True)) for key in values],
        )
    )


def _function_task(name: str) -> Task:
    def relatives(_: Path, seed: int) -> list[Problem]:
        rng = np.random.default_rng(6000 + seed)
        return [shifted(FUNCTIONS[name](seed), rng) for _ in range(3)]

    return Task("functions", name, lambda _, seed: FUNCTIONS[name](seed), relatives)


def _corpus_tasks(family: str, data: Path) -> list[Task]:
    """A table's relatives are those of its family that have its columns."""
    names = families(data)[family]
    columns = {name: [p["name"] for p in whole_table(name, data).space["parameters"]] for name in names}

    def task(name: str) -> Task:
        others = [other for other in names if other != name and columns[other] == columns[name]]
        return Task(
            family,
            name,
            lambda data, _: cut_table(name, data),
            lambda data, _: [whole_table(other, data) for other in others],
        )

    return [task(name) for name in names]


def _substrate_tasks(name: str, column: str, data: Path) -> list[Task]:
    most = 4  # of a table's substrates are each the new one in turn
    count = len(labels_of(table(name, data), column))

    def task(new: int) -> Task:
        return Task(
            name,
            f"{name}-{new}",
            lambda data, _: of_label(name, column, new, data),
            lambda data, _: [of_label(name, column, k, data) for k in range(count) if k != new],
        )

    return [task(new) for new in range(min(count, most))]


SUBSTRATES = {
    "arylation": "Ligand_SMILES",
    "amidation": "nucleophile_id",
    "suzuki": "Electrophile_SMILES",
    "amination_a": "aryl_halide",
}
TUNING_FAMILIES = ["gpu_kernel", "nmt", "arylation", "amidation"]
REPORTED_FAMILIES = ["xgboost", "nasbench201", "suzuki", "amination_a"]


@cache
def tasks(data: Path, tuning: bool) -> dict[str, Task]:
    found = [_function_task(name) for name in FUNCTIONS if (name in TUNING_FUNCTIONS) == tuning]
    for family in TUNING_FAMILIES if tuning else REPORTED_FAMILIES:
        if family in SUBSTRATES:
            found += _substrate_tasks(family, SUBSTRATES[family], data)
        else:
            found += _corpus_tasks(family, data)
    return {task.name: task for task in found}
