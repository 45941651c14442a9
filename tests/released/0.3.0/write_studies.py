"""write_studies.py FOLDER: writes a study of each kind that format 3 adds, and what nninf reports of it."""

import dataclasses
import json
import sys
from pathlib import Path

import numpy as np

import nninf

X = {"name": "x", "type": "real", "low": 0, "high": 1}
Y = X | {"name": "y"}
PLAIN = {"parameters": [X, Y]}
SCALE = {"name": "scale", "type": "choice", "values": ["well", "flask"]}
FIDELITY = {"parameters": [X, Y, SCALE | {"role": "fidelity", "target": "flask", "costs": [0.1, 1]}]}
PLATES = {
    "parameters": [
        X | {"guess": 0.25},
        Y | {"role": "batch"},
        {"name": "plate", "type": "choice", "values": [], "role": "block"},
    ]
}
FORMULAS = {
    "objectives": [{"name": "loss", "weight": 2}, {"name": "cost", "formula": "x * ligand.price"}],
    "parameters": [
        X | {"tolerance": 0.05, "unit": "mol"},
        Y,
        {"name": "ligand", "type": "choice", "values": ["a", "b"], "properties": {"price": [1, 5]}},
    ],
    "constraints": [{"formula": "x * y <= 0.4"}],
}


def bowl(params):
    return round((params["x"] - 0.3) ** 2 + (params.get("y", 0.5) - 0.6) ** 2, 4)


def waves(points):
    return [np.sin(points @ np.arange(1.0, 13).reshape(2, 6))]


def with_a_run(optimizer):
    optimizer.run(bowl, 8)


def with_plates(optimizer):
    for offset, plate in enumerate("ABC"):
        for trial in optimizer.ask(4, fixed={"plate": plate}):
            optimizer.tell(trial, bowl(trial.params) + offset)


def with_measured_losses(optimizer):
    optimizer.run(lambda params: {"loss": bowl(params)}, 10)


GRID = [{"x": x / 4, "y": y / 2} for x in range(5) for y in range(3)]
CAMPAIGNS = {
    "spring": [(params, 100 * bowl(params)) for params in GRID],
    "without y": [({"x": x / 8}, bowl({"x": x / 8})) for x in range(9)],
}
STUDIES = {
    "campaigns": (PLAIN, {"pretrain": CAMPAIGNS}, with_a_run),
    "fidelity": (FIDELITY, {}, with_a_run),
    "formulas": (FORMULAS, {}, with_measured_losses),
    "network": (PLAIN, {"network": nninf.ExternalNetwork(waves)}, with_a_run),
    "plates": (PLATES, {}, with_plates),
}


def contents(optimizer):
    return {
        "space": optimizer.space,
        "comparisons": optimizer.comparisons,
        "trials": [dataclasses.asdict(trial) for trial in optimizer.trials],
    }


def main(folder):
    for name, (space, options, happen) in STUDIES.items():
        path = Path(folder, f"{name}.study")
        with nninf.Optimizer(space, study=path, seed=7, **options) as optimizer:
            happen(optimizer)
            path.with_suffix(".json").write_text(json.dumps(contents(optimizer)) + "\n", "utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
