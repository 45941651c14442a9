"""write_studies.py FOLDER: writes a study of each kind that format 2 adds, and what nninf reports of it."""

import dataclasses
import json
import math
import sys
from pathlib import Path

import numpy as np

import nninf

X = {"name": "x", "type": "real", "low": 0, "high": 1}
Y = X | {"name": "y"}
OUTCOMES = {
    "objectives": [
        {"name": "yield", "goal": "maximize", "range": [0, 100], "noisy": True},
        {"name": "cost", "goal": "minimize", "threshold": 0.8, "range": [0, None]},
        {"name": "pH", "goal": "target", "target": 7.4},
    ],
    "outcome_constraints": [{"name": "impurity", "op": "<=", "value": 0.5}],
    "parameters": [X, Y],
}
CONDITIONS = {
    "parameters": [
        X,
        Y,
        {"name": "solvent", "type": "choice", "values": ["water", "oil", "gin"]},
        {"name": "degas", "type": "boolean"},
        {"name": "minutes", "type": "integer", "low": 5, "high": 60, "when": {"degas": [True]}},
    ],
    "constraints": [
        {"forbid": {"solvent": ["water"], "degas": [True]}},
        {"at_most": 2, "nonzero": ["x", "y", "degas"]},
    ],
}
CHANGED = {
    "parameters": [
        X | {"high": 0.5},
        {"name": "solvent", "type": "choice", "values": ["water", "oil", "wine"]},
        *CONDITIONS["parameters"][3:],
        {"name": "stir", "type": "ordinal", "values": [100, 300]},
    ]
}
COMPARED = {"objectives": [{"name": "taste", "compared": True}], "parameters": [X, Y]}
EMBEDDINGS = np.random.default_rng(0).normal(size=(12, 200))  # too many to be kept as they are
DESCRIBED = {
    "parameters": [
        {"name": "ligand", "type": "choice", "values": list(range(12)), "descriptors": EMBEDDINGS},
        {
            "name": "base",
            "type": "choice",
            "values": ["a", "b", "c"],
            "descriptors": [[1, 20], [2, 50], [4, 30]],
        },
    ]
}


def assay(params):
    x, y = params["x"], params["y"]
    return {
        "yield": round(90 * x, 2),
        "cost": round(x * y, 3),
        "pH": round(6 + 3 * y, 2),
        "impurity": round(x * x, 3),
    }


def with_partial_results(optimizer):
    optimizer.run(assay, 6)
    in_parts, unfinished, spoilt, failed, _pending = optimizer.ask(5)
    optimizer.tell(in_parts, {"yield": 50, "cost": 0.2}, stderr={"yield": 2})
    optimizer.tell(in_parts, {"pH": 7, "impurity": 0.25})
    optimizer.tell(unfinished, {"cost": 0.4})
    optimizer.tell(spoilt, assay(spoilt.params) | {"pH": math.nan})
    optimizer.fail(failed, "the flask cracked")


def with_fixed_values_and_candidates(optimizer):
    optimizer.run(lambda params: round(abs(params["x"] - 0.3) + 1 / params.get("minutes", 1), 4), 8)
    for trial in optimizer.ask(2, fixed={"solvent": "oil"}):
        optimizer.tell(trial, 1 + trial.id / 8)
    optimizer.ask(candidates=[{"x": x, "y": 0, "solvent": "oil", "degas": False} for x in (0.125, 0.375)])


def with_a_change_of_space(optimizer):
    with_fixed_values_and_candidates(optimizer)
    optimizer.change_space(CHANGED, so_far={"stir": 100})
    optimizer.tell(optimizer.ask(), 0.5)


def with_picks(optimizer):
    for size in (2, 3, 2, 4):
        winner, *losers = sorted(optimizer.ask(size), key=lambda trial: abs(trial.params["x"] - 0.3))
        optimizer.prefer(winner, losers)
    optimizer.prefer(optimizer.add({"x": 0.3, "y": 0.5}, None), winner)


def with_ligands(optimizer):
    optimizer.run(lambda params: round(EMBEDDINGS[params["ligand"], 0], 3) + (params["base"] == "b"), 8)


STUDIES = {
    "outcomes": (OUTCOMES, with_partial_results),
    "conditions": (CONDITIONS, with_fixed_values_and_candidates),
    "changed-space": (CONDITIONS, with_a_change_of_space),
    "comparisons": (COMPARED, with_picks),
    "descriptors": (DESCRIBED, with_ligands),
}


def contents(optimizer):
    return {
        "space": optimizer.space,
        "comparisons": optimizer.comparisons,
        "trials": [dataclasses.asdict(trial) for trial in optimizer.trials],
    }


def main(folder):
    for name, (space, happen) in STUDIES.items():
        path = Path(folder, f"{name}.study")
        with nninf.Optimizer(space, study=path, seed=7) as optimizer:
            happen(optimizer)
            path.with_suffix(".json").write_text(json.dumps(contents(optimizer)) + "\n", "utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
