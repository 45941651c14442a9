"""The sample files in the release's manuals."""

import json
import struct
from pathlib import Path

import numpy as np
import pytest

import nninf

FORMATS = Path(__file__).parent / "formats"


def stored_options(optimizer):
    return json.loads(optimizer.save().splitlines()[0])["options"]


def safetensors(tensors):
    header, data = {}, b""
    for name, tensor in tensors.items():
        offsets = [len(data), len(data) + tensor.nbytes]
        header[name] = {"dtype": "F64", "shape": tensor.shape, "data_offsets": offsets}
        data += tensor.tobytes()
    text = json.dumps(header).encode()
    return struct.pack("<Q", len(text)) + text + data


def test_the_space_file_and_its_table():
    optimizer = nninf.Optimizer(FORMATS / "space.json")
    optimizer.add_csv(FORMATS / "results.csv")
    assert [trial.state for trial in optimizer.trials] == ["complete", "failed", "pending"]
    assert optimizer.best.params == {"rate": 0.01, "minutes": 30, "molarity": 0.1, "solvent": "water"}
    assert (optimizer.best.value, optimizer.best.stderr) == (41.5, 1.2)
    assert (
        max(100 * trial.params["rate"] + trial.params["minutes"] for trial in optimizer.ask(20)) <= 95 + 1e-9
    )


def test_the_options():
    options = json.loads((FORMATS / "options.json").read_text("utf-8"))
    earlier = [(row["params"], row["value"]) for row in options["pretrain"]]
    space = {
        "parameters": [{"name": name, "type": "real", "low": 0, "high": 99} for name in ("heat", "minutes")]
    }
    with pytest.warns(nninf.OptimizerWarning, match="pretrain"):  # one row shows no pattern
        optimizer = nninf.Optimizer(space, **options | {"pretrain": earlier})
    optimizer.run(lambda params: params["heat"], 12)
    assert optimizer.best.value == max(trial.value for trial in optimizer.trials)
    for name in ("goal", "seed", "method", "initial_samples", "beta", "pretrain"):
        assert stored_options(optimizer)[name] == options[name]


def test_the_list_of_layers():
    draw = np.random.default_rng(0).normal
    weights = {"0.weight": draw(0, 0.2, (1, 1, 5, 5)), "fc1.weight": draw(0, 0.05, (3, 196))}
    Path("weights.safetensors").write_bytes(safetensors(weights))
    network = nninf.Network.load(FORMATS / "layers.json", "weights.safetensors")
    space = {
        "objectives": [{"name": "response", "goal": "maximize"}],
        "parameters": [{"name": "image", "type": "array", "shape": [28, 28], "low": 0, "high": 1}],
    }
    optimizer = nninf.Optimizer(space, network=network)
    images = [{"image": np.full((28, 28), brightness)} for brightness in np.linspace(0.1, 0.9, 6)]
    for params in images:
        optimizer.add(params, params["image"].mean())
    mean, _ = optimizer.predict([images[0], images[-1]])
    assert mean[0] < 0.3 < 0.7 < mean[1]
    assert optimizer.ask().params["image"].shape == (28, 28)
