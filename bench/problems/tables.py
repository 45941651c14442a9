"""Published campaigns, replayed: an experiment looks up a row of the table."""

import csv
import json
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from statistics import fmean
from typing import Any

from .problem import Parameter, Params, Problem, Space, space_of

EXPERIMENTS = 50
Measurements = list[tuple[Params, float]]


@dataclass(frozen=True)
class Table:
    """Two files within the data folder."""

    file: str
    space_file: str


TABLES = {
    "arylation": Table("reactions/direct_arylation.csv", "reactions/direct_arylation.space.json"),
    "suzuki": Table("reactions/suzuki.csv", "reactions/suzuki.space.json"),
    "crossed-barrel": Table("materials/Crossed_barrel_dataset.csv", "materials/Crossed_barrel.space.json"),
    "p3ht": Table("materials/P3HT_dataset.csv", "materials/P3HT.space.json"),
} | {
    name: Table(f"one-outcome/{name}.csv", f"one-outcome/{name}.space.json")
    for name in [
        "alkox",
        "amidation",
        "amination_a",
        "amination_b",
        "autoam",
        "borylation",
        "colour_mixing",
        "deoxyfluorination",
        "fullerenes",
        "gpu_convolution",
        "oer",
        "perovskite_gaps",
        "photobleaching",
        "suzuki_conditions",
        "translation",
        "xgboost_heart",
        "xgboost_madelon",
    ]
}
HELD_OUT = sorted(TABLES)[2::3]  # from tuning, by a rule that is blind to their contents


def read_as_published(name: str | Table, data: Path) -> tuple[Space, Measurements]:
    """The table's space file, and every measurement with its own sign."""
    source = TABLES[name] if isinstance(name, str) else name
    space = json.loads((data / source.space_file).read_text(encoding="utf-8"))
    (objective,) = space["objectives"]
    with (data / source.file).open(encoding="utf-8-sig", newline="") as file:
        return space, [
            (
                {p["name"]: _setting(p, row[p["name"]]) for p in space["parameters"]},
                float(row[objective["name"]]),
            )
            for row in csv.DictReader(file)
        ]


def read_measurements(name: str | Table, data: Path) -> tuple[Space, Measurements]:
    """The table's space and every measurement in it, negated if need be so that less is better."""
    space, measurements = read_as_published(name, data)
    sign = -1 if space["objectives"][0]["goal"] == "maximize" else 1
    return space | space_of(space["parameters"]), [(params, sign * value) for params, value in measurements]


@cache
def table(name: str, data: Path) -> Problem:
    return replayed(TABLES[name], data)


def replayed(source: Table, data: Path) -> Problem:
    """Fifty experiments among the table's distinct rows, with replicates averaged."""
    space, measurements = read_measurements(source, data)
    names = [parameter["name"] for parameter in space["parameters"]]
    replicates = defaultdict(list)
    for params, value in measurements:
        replicates[tuple(params.values())].append(value)
    means = {settings: fmean(values) for settings, values in replicates.items()}
    return Problem(
        space,
        lambda params: means[tuple(params[name] for name in names)],
        budget=min(EXPERIMENTS, len(means)),
        minimum=min(means.values()),
        rows=[dict(zip(names, settings, strict=True)) for settings in means],
    )


def _setting(parameter: Parameter, text: str) -> Any:
    """A cell, as the space file spells it."""
    match parameter["type"]:
        case "real":
            return float(text)
        case "integer":
            return int(text)
        case _:
            values = parameter["values"]
            return text if text in values else values[values.index(float(text))]
