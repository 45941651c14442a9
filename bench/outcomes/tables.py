"""Published campaigns with several objectives, replayed: an experiment looks up a row of the table."""

import csv
import json
from collections import defaultdict
from functools import cache
from pathlib import Path

import numpy as np

from ..problems.tables import EXPERIMENTS, Table, _setting
from .problem import MissedHypervolume, OutcomeProblem, losses

TABLES = {
    name: Table(f"several-outcomes/{name}.csv", f"several-outcomes/{name}.space.json")
    for name in ["arylation", "dye_lasers", "nanoparticles", "suzuki", "translation"]
}


@cache
def table(name: str, data: Path) -> OutcomeProblem:
    """Replicates are averaged. The reference point is each objective's worst value in the table."""
    import moocore

    space = json.loads((data / TABLES[name].space_file).read_text(encoding="utf-8"))
    inputs, objectives = ([each["name"] for each in space[part]] for part in ("parameters", "objectives"))
    replicates = defaultdict(list)
    with (data / TABLES[name].file).open(encoding="utf-8-sig", newline="") as file:
        for row in csv.DictReader(file):
            settings = tuple(_setting(p, row[p["name"]]) for p in space["parameters"])
            replicates[settings].append([float(row[objective]) for objective in objectives])
    means = {
        settings: dict(zip(objectives, np.mean(results, axis=0).tolist(), strict=True))
        for settings, results in replicates.items()
    }
    points = np.array([losses(space, values) for values in means.values()])
    worst = points.max(axis=0)
    return OutcomeProblem(
        space,
        lambda params: means[tuple(params[name] for name in inputs)],
        min(EXPERIMENTS, len(means)),
        MissedHypervolume(worst, moocore.hypervolume(points, ref=worst)),
        rows=[dict(zip(inputs, settings, strict=True)) for settings in means],
    )
