import math
import subprocess
import sys

import numpy as np
import pytest

import nninf

POINT = {"x": 0.5, "y": 0.5}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda o: o.tell(99, 1), "99"),
        (lambda o: o.tell(0, 1), "trial 0"),
        (lambda o: o.tell(-1, 1), "trial is -1"),
        (lambda o: o.tell(2**64 + 1, 1), "trial is"),
        (lambda o: o.tell(POINT, 1), "trial is {"),
        (lambda o: o.tell(1, "3"), "value is '3'"),
        (lambda o: o.tell(1, None), "value is None"),
        (lambda o: o.tell(1, np.ones(2)), "value is array"),
        (lambda o: o.tell(1, 1, stderr=-2), "-2"),
        (lambda o: o.fail(1, why=3), "why is 3"),
        (lambda o: o.ask(-1), "count is -1"),
        (lambda o: o.ask(1.5), "count is 1.5"),
        (lambda o: o.ask(candidates=POINT), "candidates is {"),
        (lambda o: o.add({"x": 0.5}, 1), "y"),
        (lambda o: o.add(POINT | {"x": math.nan}, 1), "x is nan"),
        (lambda o: o.add(POINT | {"x": object()}, 1), "x is <object"),
        (lambda o: o.add([0.5, 0.5], 1), r"params is \["),
        (lambda o: o.add_csv("absent.csv"), "absent.csv"),
        (lambda o: o.predict([POINT, 3]), r"rows\[1\] is 3"),
        (lambda o: o.subscribe(3), "subscriber is 3"),
        (lambda o: o.run(len, 5, workers=2), "workers is 2"),
        (lambda o: o.run(len, 5, executor=4), "executor is 4"),
        (lambda o: o.run(len, 5, catch=[ValueError]), "catch is"),
    ],
)
def test_a_refused_call_names_its_fault_and_changes_nothing(square, call, message):
    optimizer = nninf.Optimizer(square)
    optimizer.tell(optimizer.ask(2)[0], 1)
    before = optimizer.save()
    with pytest.raises(nninf.InvalidInputError, match=message):
        call(optimizer)
    assert optimizer.save() == before


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"space": None}, "space is None"),
        ({"space": [(0, 1)]}, r"space is \["),
        ({"space": "absent.json"}, "absent.json"),
        ({"space": {"parameters": [{"name": "x", "high": math.inf}]}}, r"parameters\[0\].high is inf"),
        ({"method": "best"}, "best"),
        ({"seed": -1}, "seed"),
        ({"sead": 1}, "sead"),
        ({"study": "a\0b"}, "study is"),
        ({"network": "weights.pt"}, "from_torch"),
        ({"pretrain": [POINT]}, r"pretrain\[0\]"),
    ],
)
def test_a_bad_option_is_named(square, options, message):
    with pytest.raises(ValueError, match=message):
        nninf.Optimizer(**{"space": square} | options)


@pytest.mark.parametrize("bounds", [[], [0, 1], [(1, 0)], [(0, None)], [(0, math.inf)], [(0, 1), (0,)], 3])
def test_bad_bounds(bounds):
    with pytest.raises(ValueError, match="bounds"):
        nninf.minimize(sum, bounds)


def test_a_missing_library_says_what_to_do(monkeypatch):
    monkeypatch.setenv("NNINF_LIBRARY", "/absent/libnninf.so")
    program = "import nninf; nninf.minimize(sum, [(0, 1)])"
    stderr = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=False
    ).stderr
    assert "/absent/libnninf.so" in stderr
    assert "make build" in stderr
