"""The first batch's design, and a setting that a batch shares."""

import numpy as np
import pytest

import nninf


def cube(count, noisy=False, **first):
    parameters = [{"name": f"x{i}", "type": "real", "low": 0, "high": 1} for i in range(count)]
    return {"objectives": [{"noisy": noisy}], "parameters": [parameters[0] | first, *parameters[1:]]}


def points_of(trials):
    return np.array([list(trial.params.values()) for trial in trials])


@pytest.mark.parametrize("noisy", [False, True])
def test_a_first_batch_is_uncorrelated_spans_each_range_and_repeats_a_run_only_under_noise(noisy):
    repeats = set()
    for seed in range(10):
        trials = nninf.Optimizer(cube(5, noisy), seed).ask(12)
        points = points_of(trials)
        assert np.abs(np.corrcoef(points.T) - np.eye(5)).max() < 0.2
        assert (np.ptp(points, axis=0) > 0.8).all()
        assert len(np.unique(points, axis=0)) == 12 - noisy
        repeats |= {trial.id for trial in trials if trial.reason == "a repeat"}
    assert len(repeats) > 2 if noisy else not repeats  # its place is random


def test_a_first_batch_balances_labels():
    space = cube(3)
    space["parameters"].append({"name": "base", "type": "choice", "values": ["a", "b", "c"]})
    for seed in range(5):
        assert sorted(trial.params["base"] for trial in nninf.Optimizer(space, seed).ask(12)) == sorted(
            "abc" * 4
        )


def loss(params):
    return sum((value - 0.35) ** 2 for value in params.values())


def test_plates_share_a_value_that_starts_inside_and_ends_near_the_best():
    errors = []
    for seed in range(6):
        optimizer, values = nninf.Optimizer(cube(3, role="batch"), seed), []
        for _ in range(5):
            trials = optimizer.ask(8)
            [shared] = {trial.params["x0"] for trial in trials}
            values.append(shared)
            assert len(np.unique(points_of(trials), axis=0)) == 8
            for trial in trials:
                optimizer.tell(trial, loss(trial.params))
        assert 0.1 < min(values[:3]) < max(values[:3]) < 0.9
        errors.append(abs(optimizer.best.params["x0"] - 0.35))
    assert np.median(errors) < 0.02


def test_a_reopened_study_shares_as_the_live_one_and_offers_its_plate_again():
    live = nninf.Optimizer(cube(2, role="batch"))
    for _ in range(3):
        for trial in live.ask(4):
            live.tell(trial, loss(trial.params))
    reopened = nninf.Optimizer.load(live.save())
    plate = live.ask(4)
    assert reopened.ask(4) == plate
    longer = nninf.Optimizer.load(live.save()).ask(6)
    assert longer[:4] == plate
    assert len({trial.params["x0"] for trial in longer}) == 1


def test_a_shared_value_may_be_fixed_or_come_from_candidates():
    optimizer = nninf.Optimizer(cube(2, role="batch"))
    assert {trial.params["x0"] for trial in optimizer.ask(3, fixed={"x0": 0.123456})} == {0.123456}
    rows = [{"x0": a / 7, "x1": b / 9} for a in range(8) for b in range(10)]
    for _ in range(4):
        trials = optimizer.ask(4, candidates=rows)
        assert len(trials) == 4
        assert len({trial.params["x0"] for trial in trials}) == 1
        for trial in trials:
            optimizer.tell(trial, loss(trial.params))


def test_a_shared_value_keeps_the_rules():
    optimizer = nninf.Optimizer(
        cube(2, role="batch") | {"constraints": [{"formula": "x0 * (1 + x1) <= 0.3"}]}
    )
    for _ in range(4):
        points = points_of(trials := optimizer.ask(4))
        assert len(set(points[:, 0])) == 1
        assert (points[:, 0] * (1 + points[:, 1]) <= 0.3 + 1e-15).all()
        for trial in trials:
            optimizer.tell(trial, loss(trial.params))
