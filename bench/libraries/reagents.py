"""Reaction tables whose reagents have DFT descriptors (Shields et al., Nature 2021)."""

import csv
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from ..campaign import Run, run_campaign
from ..methods.ours import Nninf
from ..problems import Array, Problem
from ..problems.tables import EXPERIMENTS, table

BATCH = 5
FILES = {
    "arylation": {
        "Base_SMILES": "arylation_base",
        "Ligand_SMILES": "arylation_ligand",
        "Solvent_SMILES": "arylation_solvent",
    },
    "amination_a": {"additive": "amination_additive"},
    "amination_b": {"additive": "amination_additive"},
}
USES = ["labels alone", "descriptors", "shuffled descriptors", "labels alone, as listed"]


@cache
def _by_smiles(path: Path) -> dict[str, Array]:
    """The second column is the key. Columns of words are left out."""
    with path.open(encoding="utf-8", newline="") as file:
        _, *rows = csv.reader(file)
    numbers = np.array([np.genfromtxt([cell or "nan" for cell in row[2:]], delimiter="\t") for row in rows])
    return dict(zip((row[1] for row in rows), numbers[:, ~np.isnan(numbers).all(axis=0)], strict=True))


def described(name: str, data: Path, use: str, seed: int) -> Problem:
    """Each seed lists the labels in an order of its own, since among equals the first is tried first.

    Shuffling deals each choice's descriptors out to the wrong labels.
    """
    problem, rng, parameters = table(name, data), np.random.default_rng(7000 + seed), []
    for listed in problem.space["parameters"]:
        parameter = dict(listed)
        if listed["type"] == "choice" and use != "labels alone, as listed":
            parameter["values"] = [listed["values"][i] for i in rng.permutation(len(listed["values"]))]
        if use.endswith("descriptors") and (file := FILES[name].get(listed["name"])):
            rows = _by_smiles(data / f"descriptors/{file}.csv")
            labels = parameter["values"] if use == "descriptors" else listed["values"]
            parameter["descriptors"] = np.array([rows[label] for label in labels])
        parameters.append(parameter)
    return replace(problem, space=problem.space | {"parameters": parameters})


def campaign(name: str, data: Path, use: str, seed: int) -> Run:
    problem = described(name, data, use, seed)
    return run_campaign(problem, Nninf(problem, seed), seed, BATCH)


def published_runs(data: Path) -> list[Run]:
    """EDBO's own, on the arylation table."""
    best = -table("arylation", data).minimum
    yields = np.loadtxt(data / "reactions/arylation_edbo_runs.csv", delimiter=",", skiprows=1)[:, 1:]
    return [Run((best - np.maximum.accumulate(run[:EXPERIMENTS])).tolist()) for run in yields]
