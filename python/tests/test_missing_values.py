"""What only looks like a real number is never recorded as one."""

import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import nninf

POINT = {"x": 0.5, "y": 0.5}
MISSING = [
    np.ma.masked,
    np.ma.array(1.0, mask=True),
    np.ma.array([[1]], mask=True),
    pd.NA,
    pd.Series([None], dtype="Float64"),
]
NOT_REAL = [
    1j,
    np.complex64(1 + 1j),
    np.clongdouble(1 + 1j),
    pd.NaT,
    np.timedelta64("NaT", "ns"),
    np.timedelta64(1, "ns"),
    np.array([1], dtype="datetime64[ns]"),
    bytearray(b"1"),
]


@pytest.mark.parametrize("missing", MISSING, ids=repr)
def test_a_missing_result_is_a_failure(square, missing):
    optimizer = nninf.Optimizer(square)
    optimizer.tell(optimizer.ask(), missing)
    optimizer.tell(optimizer.ask(), missing, stderr=missing)
    optimizer.add(POINT, missing, stderr=math.nan)
    optimizer.run(lambda params: missing, 4)
    assert [trial.state for trial in optimizer.trials] == ["failed"] * 4
    assert optimizer.best is None


def test_a_masked_mean_does_not_win():
    readings = iter([[3.0, 5.0], [math.nan], [2.0]])
    result = nninf.minimize(lambda x: np.ma.masked_invalid(next(readings)).mean(), [(0, 1)], budget=3)
    assert result.fun == 2
    assert result.trials[1].failure == "the function returned masked"


@pytest.mark.parametrize("value", NOT_REAL, ids=repr)
def test_a_result_that_is_no_real_number_is_refused(square, value):
    optimizer = nninf.Optimizer(square)
    trial = optimizer.ask()
    with pytest.raises(nninf.InvalidInputError, match="value is"):
        optimizer.tell(trial, value)
    with pytest.raises(nninf.InvalidInputError, match="value is"):
        optimizer.add(POINT, value)
    assert optimizer.trials == [trial]


@pytest.mark.parametrize("value", [*MISSING[:2], pd.NA, *NOT_REAL], ids=repr)
@pytest.mark.parametrize(
    ("call", "field"),
    [
        (lambda o, v: o.tell(1, 2, stderr=v), "stderr"),
        (lambda o, v: o.add(POINT, 2, stderr=v), "stderr"),
        (lambda o, v: o.add(POINT | {"y": v}, 2), r"\.y"),
        (lambda o, v: o.ask(candidates=[POINT | {"y": v}]), r"candidates\[0\]\.y"),
        (lambda o, v: o.predict([POINT | {"y": v}]), r"rows\[0\]\.y"),
        (lambda o, v: o.explain(POINT | {"y": v}), r"params\.y"),
        (lambda o, v: o.cancel(v), "trial"),
        (lambda o, v: o.run(len, 5, target=v), "target"),
        (lambda o, v: nninf.Optimizer(o.space, beta=v), "beta"),
        (lambda o, v: nninf.Optimizer(o.space, pretrain=[(POINT, v)]), r"pretrain\[0\]"),
        (lambda o, v: nninf.minimize(sum, [(-1, v)]), r"bounds\[0\]\[1\]"),
        (lambda o, v: nninf.minimize(sum, [(-1, 2)], x0=[v]), r"x0\[0\]"),
    ],
)
def test_anywhere_else_both_kinds_are_refused(square, call, field, value):
    optimizer = nninf.Optimizer(square)
    optimizer.tell(optimizer.ask(2)[0], 1)
    before = optimizer.save()
    with pytest.raises(nninf.InvalidInputError, match=field):
        call(optimizer, value)
    assert optimizer.save() == before


def test_a_masked_id_names_no_trial(square):
    optimizer = nninf.Optimizer(square)
    optimizer.ask()
    with pytest.raises(nninf.InvalidInputError, match="trial is"):
        optimizer.tell(np.ma.array(0, mask=True), 1)


@pytest.mark.parametrize(
    "image",
    [
        np.ma.array([[0.5, 0.5], [0.5, 0.5]], mask=[[0, 0], [1, 0]]),
        [np.ma.array([0.5, 0.5]), np.ma.array([0.5, 0.5], mask=[1, 0])],
        [[0.5, 0.5], [np.ma.masked, 0.5]],
        [[0.5, 0.5], np.array([0.5 + 1j, 0.5])],
        [[0.5, 0.5], np.array([1, 0], dtype="timedelta64[ns]")],
        [[0.5, 0.5], pd.array([None, 0.5])],
    ],
)
def test_an_array_parameter_names_its_bad_element(square, image):
    square["parameters"] = [{"name": "image", "type": "array", "shape": [2, 2], "low": 0, "high": 1}]
    optimizer = nninf.Optimizer(square)
    with pytest.raises(nninf.InvalidInputError, match=r"image\[1\]\[0\] is"):
        optimizer.add({"image": image}, 1)
    assert optimizer.trials == []


@pytest.mark.parametrize(
    "half",
    [np.ma.array([0.5]), np.longdouble(0.5), Fraction(1, 2), Decimal("0.5"), pd.Series([0.5])],
    ids=repr,
)
def test_real_numbers_of_any_type_still_count(square, half):
    trial = nninf.Optimizer(square).add({"x": np.ma.array(0.25), "y": np.longdouble(0.5)}, half, stderr=half)
    assert (trial.params, trial.value, trial.stderr) == ({"x": 0.25, "y": 0.5}, 0.5, 0.5)
