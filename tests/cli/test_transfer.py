import json
import struct
from pathlib import Path

import pytest


def write_network():
    """y = 2 tanh(x − 0.5), as nn.Sequential(Linear(1, 1), Tanh(), Linear(1, 1)) would save it."""
    shapes = {"0.weight": [1, 1], "0.bias": [1], "2.weight": [1, 1]}
    tensors = {
        name: {"dtype": "F64", "shape": shape, "data_offsets": [8 * i, 8 * i + 8]}
        for i, (name, shape) in enumerate(shapes.items())
    }
    header = json.dumps(tensors).encode()
    weights = struct.pack("<Q", len(header)) + header + struct.pack("<3d", 1, -0.5, 2)
    Path("net.safetensors").write_bytes(weights)
    Path("net.json").write_text(json.dumps([{"type": kind} for kind in ("linear", "tanh", "linear")]))
    return ["--network", "net.json", "--weights", "net.safetensors"]


def test_a_study_with_a_network_resumes_without_its_files(nninf):
    space, network = nninf.space(nninf.real("x")), write_network()
    bowl = ["--", "awk", "BEGIN { print ({x} - 0.3) ^ 2 }"]  # on a slope, any model goes to the same bound
    whole = nninf("run", space, *network, "--budget", 16, *bowl).stdout
    assert whole != nninf("run", space, "--budget", 16, *bowl).stdout
    nninf("run", space, *network, "--budget", 6, "--study", "s.jsonl", *bowl)
    Path("net.safetensors").write_bytes(b"damaged")
    assert nninf("run", "--study", "s.jsonl", "--budget", 16, *bowl).stdout == whole
    assert "weights" in nninf("suggest", space, *network, status=1).stderr


def test_an_earlier_campaign_sends_the_first_experiment_to_its_better_side(nninf):
    space = nninf.space(nninf.real("x"), nninf.choice("ligand", "new"))
    for best in (0.2, 0.8):
        rows = [{"x": i / 30, "ligand": "old", "y": (i / 30 - best) ** 2} for i in range(31)]
        first = nninf("suggest", space, "--pretrain", nninf.table(rows, "earlier.csv")).rows[0]
        assert (float(first["x"]) > 0.5) == (best > 0.5)


@pytest.mark.parametrize(
    "words",
    [
        ["suggest"],
        ["run", "--budget", 2, "--", "echo", "{x}"],
        ["run", "--study", "s.jsonl", "--budget", 2, "--", "echo", "{x}"],
    ],
)
def test_a_dropped_campaign_is_warned_of_once(nninf, space, words):
    flat = nninf.table([{"x": i / 30, "y": 1} for i in range(31)], "earlier.csv")
    assert nninf(words[0], space, "--pretrain", flat, *words[1:]).stderr.count("show no pattern") == 1
