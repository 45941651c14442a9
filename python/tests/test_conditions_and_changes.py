"""Booleans, conditions, fixed values, and a space that changes."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest

import nninf

HEAT = {"name": "heat", "type": "real", "low": 20, "high": 120}
SOLVENT = {"name": "solvent", "type": "choice", "values": ["water", "ethanol", "oil"]}
DEGAS = {"name": "degas", "type": "boolean"}
MINUTES = {"name": "minutes", "type": "integer", "low": 5, "high": 60, "when": {"degas": [True]}}


def space_of(*parameters):
    return {"parameters": list(parameters)}


def spellings(trials, name):
    return sorted(repr(trial.params[name]) for trial in trials)


@pytest.mark.parametrize(
    ("parameter", "values"),
    [
        ({"type": "boolean"}, [False, True]),
        ({"type": "choice"}, ["sqrt", 1, 0.5]),
        ({"type": "choice"}, [True, False, "auto", 1, 2.0]),
        ({"type": "ordinal"}, [1, 2.0, 2.5]),
        ({"type": "real", "low": 0, "high": 2, "step": 1}, [0.0, 1.0, 2.0]),
    ],
)
def test_values_come_back_as_declared(parameter, values):
    listed = {"values": values} if parameter["type"] in ("choice", "ordinal") else {}
    optimizer = nninf.Optimizer(space_of({"name": "p"} | parameter | listed))
    asked = optimizer.ask(len(values))
    for trials in (asked, nninf.Optimizer.load(optimizer.save()).trials):
        assert spellings(trials, "p") == sorted(map(repr, values))


def test_numpy_scalars_serve_everywhere():
    minutes = MINUTES | {"when": {"degas": np.array([True])}, "high": np.int32(60)}
    optimizer = nninf.Optimizer(space_of(DEGAS, minutes))
    point = {"degas": np.True_, "minutes": np.uint8(7)}
    assert repr(optimizer.ask(candidates=[point]).params) == "{'degas': True, 'minutes': 7}"
    assert repr(optimizer.add(point, np.float32(2)).params) == "{'degas': True, 'minutes': 7}"
    assert optimizer.ask(fixed={"degas": np.False_}).params == {"degas": False}
    ratio = {"name": "ratio", "type": "ordinal", "values": [0.1, 0.2]}
    optimizer.change_space(space_of(DEGAS, minutes, ratio), so_far={"ratio": np.float32(0.1)})
    assert optimizer.best.params["ratio"] == 0.1
    assert optimizer.ask(fixed={"ratio": np.float32(0.2)}).params["ratio"] == 0.2


@pytest.mark.parametrize("blank", [None, np.nan, pd.NA])
def test_an_inactive_parameter_may_be_blank_and_an_active_one_may_not(blank):
    optimizer = nninf.Optimizer(space_of(DEGAS, MINUTES))
    assert optimizer.add({"degas": False, "minutes": blank}, 1).params == {"degas": False}
    with pytest.raises(nninf.InvalidInputError, match=r"minutes.* is missing"):
        optimizer.add({"degas": True, "minutes": blank}, 1)


def test_the_rest_is_chosen_to_suit_a_fixed_value(square):
    misses = []
    for seed in range(3):
        optimizer = nninf.Optimizer(square, seed=seed)
        for x in np.random.default_rng(seed).random(30):
            trial = optimizer.ask(fixed={"x": x})
            optimizer.tell(trial, (trial.params["y"] - x) ** 2)
        misses += [abs(trial.params["y"] - trial.params["x"]) for trial in optimizer.trials[-10:]]
    assert np.median(misses) < 0.05  # at random it is 0.29


def test_the_same_candidates_serve_other_fixed_values(square):
    optimizer = nninf.Optimizer(square)
    grid = pd.DataFrame({"x": [0.1, 0.1, 0.9], "y": [0.2, 0.3, 0.4]})
    assert [trial.params["y"] for trial in optimizer.ask(3, candidates=grid, fixed={"x": 0.9})] == [0.4]
    assert len(optimizer.ask(3, candidates=grid)) == 2
    for x in (0.5, 0.6):
        trials = optimizer.ask(4, candidates=grid[["y"]], fixed={"x": x})
        assert [trial.params["x"] for trial in trials] == [x] * 3


def test_run_keeps_to_fixed_values(square):
    optimizer = nninf.Optimizer(square)
    optimizer.run(lambda params: params["y"], 4, fixed={"x": 0.25})
    assert spellings(optimizer.trials, "x") == ["0.25"] * 4


@pytest.mark.parametrize(
    ("fixed", "message"),
    [
        ({"haet": 50}, "haet"),
        (pd.Series({"heat": 50, "haet": 50}), "haet"),
        ({"heat": None}, "fixed.heat is None"),
        ({"heat": np.nan}, "fixed.heat is nan"),
        ({"heat": 5000}, "heat.* is 5000"),
        ({"degas": False, "minutes": 10}, "minutes"),
        (["heat"], "fixed is"),
    ],
)
def test_bad_fixed_values_are_refused(fixed, message):
    optimizer = nninf.Optimizer(space_of(HEAT, DEGAS, MINUTES))
    with pytest.raises(nninf.InvalidInputError, match=message):
        optimizer.ask(fixed=fixed)
    assert not optimizer.trials


def test_best_keeps_to_the_present_space(tmp_path):
    (narrow := tmp_path / "narrow.json").write_text(json.dumps(space_of(HEAT | {"low": 70, "high": 95})))
    with nninf.Optimizer(space_of(HEAT), study=tmp_path / "study") as optimizer:
        for heat in (20, 80, 90):
            optimizer.add({"heat": heat}, heat)
        optimizer.change_space(narrow)
    with nninf.Optimizer(narrow, study=tmp_path / "study") as optimizer:
        assert optimizer.best.params == {"heat": 80}
        optimizer.change_space(space_of(HEAT))
        assert optimizer.best.params == {"heat": 20}


def test_trials_of_an_earlier_space_still_serve():
    image = {"name": "image", "type": "array", "shape": [2, 2], "low": 0, "high": 1}
    optimizer = nninf.Optimizer(space_of(HEAT, SOLVENT, image))
    old = optimizer.add({"heat": 30, "solvent": "oil", "image": np.eye(2)}, 1)
    optimizer.change_space(space_of(SOLVENT | {"values": ["water", "ethanol"]}, DEGAS), {"degas": False})
    optimizer.run(lambda params: 2 + params["degas"], 3)

    trials = optimizer.trials
    assert trials[0] == nninf.Trial(0, old.params | {"degas": False}, "complete", 1, None)
    assert list(trials[1].params) == ["solvent", "degas"]
    assert pickle.loads(pickle.dumps(optimizer)).trials == pickle.loads(pickle.dumps(trials)) == trials
    frame = optimizer.to_dataframe()
    assert list(frame) == ["solvent", "degas", "value", "stderr", "state", "heat", "image"]
    assert frame["heat"].isna().tolist() == [False, True, True]
    assert optimizer.predict(frame)[0].tolist() == optimizer.predict([t.params for t in trials])[0].tolist()


def test_a_parameter_that_has_become_inactive_is_blank_in_a_dataframe():
    optimizer = nninf.Optimizer(space_of(DEGAS, HEAT))
    for degas in (False, True):
        optimizer.add({"degas": degas, "heat": 30}, 1)
    optimizer.change_space(space_of(DEGAS, HEAT | {"when": {"degas": [True]}}))
    assert optimizer.to_dataframe()["heat"].isna().tolist() == [True, False]


def test_all_that_depends_on_the_space_follows_a_change():
    optimizer, events = nninf.Optimizer(space_of(HEAT)), []
    optimizer.subscribe(events.append)
    rows = pd.DataFrame({"heat": [30, 40], "image": [np.eye(2)] * 2})
    first = optimizer.ask(candidates=rows)
    image = {"name": "image", "type": "array", "shape": [2, 2], "low": 0, "high": 1}
    limit = {"outcome_constraints": [{"name": "cost", "op": "<=", "value": 1}]}
    optimizer.change_space(space_of(HEAT, image) | limit, so_far={"image": np.eye(2)})
    second = optimizer.ask(candidates=rows)
    assert second.params["heat"] == 70 - first.params["heat"]
    assert second.params["image"].shape == events[-1].trial.params["image"].shape == (2, 2)
    optimizer.tell(second, {"value": 1, "cost": 0.5})
    assert optimizer.to_dataframe()["cost"][1] == 0.5


def test_a_refused_change_changes_nothing():
    optimizer = nninf.Optimizer(space_of(HEAT))
    optimizer.add({"heat": 30}, 1)
    before = optimizer.save()
    for so_far in (None, {"degas": "perhaps"}, {"degas": None}):
        with pytest.raises(nninf.InvalidInputError, match="degas"):
            optimizer.change_space(space_of(HEAT, DEGAS), so_far)
    assert optimizer.save() == before
    assert list(optimizer.ask().params) == ["heat"]
