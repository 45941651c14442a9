"""A corpus of further published tables, in families. Its folder's index.csv names and credits each one."""

import csv
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from .problem import Problem
from .tables import Table, replayed

FOLDER = "corpus"
MOST_ROWS = 700
# Families from one source, or of one kind, count as one.
MERGED = {"hitea_": "hitea", "protein_": "antibody"}


def families(data: Path) -> dict[str, list[str]]:
    """The tables' names, by family, in the order of the families' names."""
    found: dict[str, list[str]] = {}
    with (data / FOLDER / "index.csv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            merged = (whole for prefix, whole in MERGED.items() if row["family"].startswith(prefix))
            found.setdefault(next(merged, row["family"]), []).append(row["name"])
    return dict(sorted(found.items()))


def held_out(data: Path) -> list[str]:
    """Every second family, by a rule that is blind to their contents."""
    return list(families(data))[1::2]


@cache
def corpus_table(name: str, data: Path) -> Problem:
    """Fifty experiments among at most `MOST_ROWS` of the table's rows, the same for every seed."""
    whole = replayed(Table(f"{FOLDER}/{name}.csv", f"{FOLDER}/{name}.space.json"), data)
    assert whole.rows is not None
    rows = [whole.rows[i] for i in np.random.default_rng(0).permutation(len(whole.rows))[:MOST_ROWS]]
    return replace(whole, rows=rows, minimum=min(map(whole.function, rows)))
