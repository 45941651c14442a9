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
USES = ["labels alone", "descriptors", "shuffled descriptors"]


@cache
def _by_smiles(path: Path) -> dict[str, Array]:
    """The second column is the key. Columns of words are left out."""
    with path.open(encoding="utf-8", newline="") as file:
        _, *rows = csv.reader(file)
    numbers = np.array([np.genfromtxt([cell or "nan" for cell in row[2:]], delimiter="\t") for row in rows])
    return dict(zip((row[1] for row in rows), numbers[:, ~np.isnan(numbers).all(axis=0)], strict=True))


def described(name: str, data: Path, use: str, seed: int) -> Problem:
    """Shuffling deals each choice's rows out to the wrong labels, afresh for each seed."""
    problem, rng, parameters = table(name, data), np.random.default_rng(7000 + seed), []
    for parameter in problem.space["parameters"]:
        if use != USES[0] and (file := FILES[name].get(parameter["name"])):
            rows = _by_smiles(data / f"descriptors/{file}.csv")
            descriptors = np.array([rows[label] for label in parameter["values"]])
            parameter = parameter | {"descriptors": descriptors if use == USES[1] else rng.permutation(descriptors)}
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
