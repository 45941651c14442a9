"""What is recommended when a result is in doubt, and when a target counts as reached."""

import warnings

import numpy as np
import pytest

import nninf

X = {"name": "x", "type": "real", "low": 0, "high": 1}


def test_a_slip_is_the_best_measured_but_not_the_best_trusted():
    optimizer = nninf.Optimizer({"parameters": [X]}, goal="maximize")
    for i in range(20):
        optimizer.add({"x": i / 19}, (10 if i == 4 else 1) * (20.5 + i))
    assert optimizer.best.id == 4
    assert [trial.id for trial in optimizer.trusted_pareto] == [19]


def test_a_target_is_reached_only_by_a_feasible_measurement_with_the_fixed_values():
    limit = {"name": "cost", "op": "<=", "value": 1}
    optimizer = nninf.Optimizer(
        {"parameters": [X], "objectives": [{"name": "y"}], "outcome_constraints": [limit]}
    )
    optimizer.add({"x": 0.1}, {"y": 1, "cost": 2})
    optimizer.add({"x": 0.5}, {"y": 3, "cost": 0})
    assert not optimizer.has_reached(2)
    assert optimizer.has_reached(3)
    assert not optimizer.has_reached(3, fixed={"x": 0.1})
    with pytest.raises(nninf.Error, match="target"):
        optimizer.has_reached(float("nan"))


def test_a_best_that_measured_past_a_limit_says_so_once():
    limit = {"name": "cost", "op": "<=", "value": 1, "noisy": True}
    optimizer = nninf.Optimizer(
        {"parameters": [X], "objectives": [{"name": "y"}], "outcome_constraints": [limit]}
    )
    for i, x in enumerate(np.linspace(0, 1, 40)):
        optimizer.add({"x": x}, {"y": x, "cost": 0.85 + 0.2 * (-1) ** i})
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        assert [optimizer.best.id, optimizer.best.id] == [0, 0]
    assert [each.message.diagnostic.code for each in said] == ["measured_past_limit"]
