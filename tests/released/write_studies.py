"""write_studies.py FOLDER: writes small studies, and what the imported nninf reports of each.

The files in studies/ came from release 0.1.0.
"""

import dataclasses
import json
import math
import struct
import sys
from pathlib import Path

import nninf

PLANE = {"parameters": [{"name": name, "type": "real", "low": 0, "high": 1} for name in "xy"]}
NOISY = PLANE | {"objectives": [{"name": "loss", "goal": "minimize", "noisy": True}]}
MIXED = {
    "objectives": [{"name": "yield", "goal": "maximize"}],
    "parameters": [
        {"name": "x", "type": "real", "low": 0.01, "high": 1, "log": True},
        {"name": "y", "type": "real", "low": 0, "high": 1, "step": 0.05},
        {"name": "minutes", "type": "integer", "low": 5, "high": 90, "step": 5},
        {"name": "dose", "type": "ordinal", "values": [0.5, 1, 2]},
        {"name": "solvent", "type": "choice", "values": ["water", 'éthanol "96%"']},
        {"name": "mask", "type": "array", "shape": [1, 2], "low": 0, "high": 1},
    ],
    "constraints": [
        {"terms": {"x": 1, "y": 1}, "op": "<=", "value": 1.2},
        {"terms": {"minutes": 1, "dose": 10}, "op": ">=", "value": 30},
    ],
}
MIXTURE = {
    "parameters": [{"name": name, "type": "real", "low": 0, "high": 1} for name in "xyz"],
    "constraints": [{"terms": {"x": 1, "y": 1, "z": 1}, "op": "==", "value": 1}],
}


def bowl(params):
    return round((params["x"] - 0.3) ** 2 + (params["y"] - 0.6) ** 2, 6)


def small_network():
    header = json.dumps({"0.weight": {"dtype": "F64", "shape": [3, 2], "data_offsets": [0, 48]}}).encode()
    weights = struct.pack("<Q", len(header)) + header + struct.pack("<6d", 1, 0, 0, 1, 1, -1)
    return nninf.Network([{"type": "linear"}, {"type": "tanh"}, {"type": "head"}], weights)


def plain(optimizer):
    optimizer.run(bowl, 7)


def with_standard_errors(optimizer):
    for trial in optimizer.ask(6):
        optimizer.tell(trial, bowl(trial.params) + 0.01 * (-1) ** trial.id, stderr=0.01 * (1 + trial.id % 3))
    for replicate in (0.02, -0.01):
        optimizer.add({"x": 0.3, "y": 0.6}, replicate, stderr=0.02)


def with_every_event(optimizer):
    optimizer.run(lambda params: -bowl(params), 6)
    corrected, forgotten, failed, recovered, cancelled, _pending = optimizer.ask(6)
    optimizer.tell(corrected, 99)
    optimizer.retract(corrected)
    optimizer.tell(corrected, -bowl(corrected.params))
    optimizer.tell(forgotten, 99)
    optimizer.retract(forgotten)
    optimizer.fail(failed)
    optimizer.fail(recovered)
    optimizer.retract(recovered)
    optimizer.tell(recovered, -bowl(recovered.params))
    optimizer.cancel(cancelled)
    point = {"y": 0.2, "minutes": 30, "dose": 1, "solvent": "water", "mask": [0.25, 0.75]}
    for x, value in ((0.1, -0.2), (0.5, math.nan), (0.9, None)):
        optimizer.add(point | {"x": x}, value)


EARLIER = [
    ({"x": x, "y": y}, 50 * bowl({"x": x, "y": y})) for x in (0, 0.3, 0.6, 1) for y in (0, 0.4, 0.7, 1)
]
PAPER = {"hidden": [6, 4], "activation": "tanh", "rank": 3, "hessian_samples": 6, "influence_samples": 4}

# Each study's space, its options, and what happens in it.
STUDIES = {
    **{name: (PLANE, {"method": name}, plain) for name in ("gp-inf", "gp-ei", "gp-mpi", "random")},
    "gp-lcb": (PLANE, {"method": "gp-lcb", "beta": 0.5, "schedule": "growing"}, plain),
    "nn-inf": (PLANE, {"method": "nn-inf", "paper": PAPER}, plain),
    "auto-events": (MIXED, {}, with_every_event),
    "auto-mixture": (MIXTURE, {"seed": 2**40}, plain),
    "auto-noise": (NOISY, {}, with_standard_errors),
    "auto-ablation": (PLANE, {"ablation": "no-trust-region"}, plain),
    "auto-network": (PLANE, {"network": small_network()}, plain),
    "nn-inf-network": (PLANE, {"method": "nn-inf", "network": small_network()}, plain),
    "auto-pretrain": (PLANE, {"pretrain": EARLIER}, plain),
}


def main(folder):
    for name, (space, options, happen) in STUDIES.items():
        path = Path(folder, f"{name}.study")
        with nninf.Optimizer(space, study=path, **{"seed": 7, "initial_samples": 5} | options) as optimizer:
            happen(optimizer)
            trials = [dataclasses.asdict(trial) for trial in optimizer.trials]
        lines = [json.dumps(trial, default=lambda array: array.ravel().tolist()) for trial in trials]
        path.with_suffix(".trials.json").write_text("[\n" + ",\n".join(lines) + "\n]\n", "utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
