"""Published laboratory campaigns, replayed: an experiment looks up a row of the table."""

import csv
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from statistics import fmean
from typing import Any

from .problem import Parameter, Params, Problem, Space, real, space_of


@dataclass(frozen=True)
class Table:
    """A CSV file whose last column is to be maximised. The others, but for `entry`, are settings."""

    file: str  # within the data folder
    ranges: list[Parameter] = field(default_factory=list)  # any other setting has the levels that occur
    is_blend: bool = False  # its settings are percentages that sum to 100


TABLES = {
    "arylation": Table("reactions/direct_arylation.csv"),
    "suzuki": Table("reactions/suzuki.csv"),
    "crossed-barrel": Table(
        "materials/Crossed_barrel_dataset.csv",
        [
            {"name": "n", "type": "integer", "low": 6, "high": 12, "step": 2},
            real("theta", 0, 200),
            real("r", 1.5, 2.5),
            real("t", 0.7, 1.4),
        ],
    ),
    "p3ht": Table("materials/P3HT_dataset.csv", is_blend=True),
}


def read_measurements(name: str, data: Path) -> tuple[Space, list[tuple[Params, float]]]:
    """The table's space and every measurement in it, negated so that less is better."""
    source = TABLES[name]
    with (data / source.file).open(encoding="utf-8-sig", newline="") as file:
        rows = [
            {key: _cell(text) for key, text in row.items() if key != "entry"} for row in csv.DictReader(file)
        ]
    *names, objective = rows[0]
    if source.is_blend:
        total = {"terms": dict.fromkeys(names, 1), "op": "==", "value": 100}
        space = space_of([real(name, 0, 100) for name in names]) | {"constraints": [total]}
    else:
        ranges = {parameter["name"]: parameter for parameter in source.ranges}
        space = space_of([ranges.get(name) or _levels(name, rows) for name in names])
    return space, [({name: row[name] for name in names}, -float(row[objective])) for row in rows]


@cache
def table(name: str, data: Path) -> Problem:
    """Fifty experiments among the table's distinct rows, with replicates averaged."""
    space, measurements = read_measurements(name, data)
    names = [parameter["name"] for parameter in space["parameters"]]
    replicates = defaultdict(list)
    for params, value in measurements:
        replicates[tuple(params.values())].append(value)
    means = {settings: fmean(values) for settings, values in replicates.items()}
    return Problem(
        space,
        lambda params: means[tuple(params[name] for name in names)],
        budget=50,
        minimum=min(means.values()),
        rows=[dict(zip(names, settings, strict=True)) for settings in means],
    )


def _cell(text: str) -> Any:
    try:
        return int(text) if text.isdigit() else float(text)
    except ValueError:
        return text


def _levels(name: str, rows: list[Params]) -> Parameter:
    values = list(dict.fromkeys(row[name] for row in rows))
    if isinstance(values[0], str):
        return {"name": name, "type": "choice", "values": values}
    return {"name": name, "type": "ordinal", "values": sorted(values)}
