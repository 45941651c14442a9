import json
import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import nninf


def test_params_have_their_python_types(space):
    for trial in nninf.Optimizer(space).ask(8):
        molarity = int if trial.params["molarity"] == 1 else float
        assert [type(value) for value in trial.params.values()] == [float, int, molarity, str]
        assert list(trial.params) == ["rate", "minutes", "molarity", "solvent"]


def test_a_seed_fixes_the_run(space):
    first, again, other = (nninf.Optimizer(space, seed).ask(3) for seed in (1, 1, 2))
    assert first == again
    assert first != other


def test_every_state_of_a_trial(space, row):
    optimizer = nninf.Optimizer(space)
    assert optimizer.best is None
    told, failed, diverged, cancelled, mistaken, waiting = optimizer.ask(6)
    optimizer.tell(mistaken, 900)
    optimizer.tell(told.id, np.float32(1.5))
    optimizer.fail(failed)
    optimizer.tell(diverged, math.nan)
    optimizer.cancel(cancelled)
    optimizer.retract(mistaken)
    optimizer.add(row, math.inf)
    states = ["complete", "failed", "failed", "cancelled", "retracted", "pending", "failed"]
    assert [trial.state for trial in optimizer.trials] == states
    assert optimizer.pending == [waiting]
    assert (optimizer.best.params, optimizer.best.value) == (told.params, 1.5)


def test_add_takes_numpy_and_pandas_values(space, row):
    optimizer = nninf.Optimizer(space)
    added = optimizer.add(pd.Series(row | {"minutes": np.int64(30)}), np.array([2.0]), stderr=0.25)
    assert (added.params, added.value, added.stderr) == (row, 2.0, 0.25)
    assert optimizer.add(row | {"minutes": 35}, None) in optimizer.pending


@pytest.mark.parametrize("container", [list, iter, pd.DataFrame])
def test_candidates_come_back_exactly_until_exhausted(space, row, container):
    rows = [row | {"rate": rate} for rate in (0.1 / 3, 0.1 / 7, 0.2)]
    optimizer = nninf.Optimizer(space)
    trials = optimizer.ask(5, candidates=container(rows))
    assert sorted((trial.params for trial in trials), key=str) == sorted(rows, key=str)
    with pytest.raises(nninf.ExhaustedError):
        optimizer.ask(candidates=container(rows))


def test_an_array_parameter_keeps_its_shape(square):
    square["parameters"] = [{"name": "image", "type": "array", "shape": [2, 3], "low": 0, "high": 1}]
    optimizer = nninf.Optimizer(square)
    assert optimizer.ask() in optimizer.pending
    image = np.arange(6).reshape(3, 2).T / 6
    np.testing.assert_array_equal(optimizer.add({"image": image}, 1).params["image"], image)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_space_file_in_any_usual_encoding(space, tmp_path, encoding):
    path = tmp_path / "space.json"
    path.write_text(json.dumps(space, ensure_ascii=False), encoding=encoding)
    assert nninf.Optimizer(path).space == nninf.Optimizer(space).space


def test_a_result_a_little_out_of_bounds_warns_at_the_caller(square):
    optimizer = nninf.Optimizer(square)
    with pytest.warns(nninf.OptimizerWarning, match="1.001") as caught:
        optimizer.add({"x": 1.001, "y": 0.5}, 3)
    assert caught[0].filename == __file__
    assert optimizer.best.value == 3


def test_threads_share_an_optimizer(square):
    optimizer = nninf.Optimizer(square, method="random")
    heard = []
    optimizer.subscribe(heard.append)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda i: optimizer.tell(optimizer.ask(), i), range(100)))
    assert sorted(trial.value for trial in optimizer.trials) == list(range(100))
    assert [event.trial.id for event in heard if event.kind == "asked"] == list(range(100))


def test_the_model_answers_in_the_objectives_units(square):
    optimizer = nninf.Optimizer(square)
    for x, y in np.random.default_rng(0).random((30, 2)):
        optimizer.add({"x": x, "y": y}, 500 + 100 * x)
    rows = [{"x": 0.25, "y": 0.5}, {"x": 0.75, "y": 0.5}]
    mean, sigma = optimizer.predict(rows)
    np.testing.assert_allclose(mean, [525, 575], atol=3)
    assert np.all(optimizer.predict(rows, noise=True)[1] > sigma)
    assert np.argmax(optimizer.acquisition(rows)) == 0
    assert list(optimizer.importance()) == ["x", "y"]
    assert np.median([abs(held.mean - held.value) for held in optimizer.leave_one_out()]) < 3

    influences = optimizer.explain(rows[0])
    sizes = [abs(entry.influence) for entry in influences]
    assert sizes == sorted(sizes, reverse=True)
    assert influences[0].trial in optimizer.trials


def test_a_trial_says_why_it_was_asked_but_equality_ignores_that(space, row):
    optimizer = nninf.Optimizer(space)
    asked = optimizer.ask()
    assert (asked.reason, optimizer.add(row, 1).reason) == ("opening design", None)
    assert nninf.Optimizer.load(optimizer.save()).trials[0].reason == "opening design"
    assert replace(asked, reason=None) == asked


def test_a_typo_is_a_suspect(square):
    optimizer = nninf.Optimizer(square)
    for i, (x, y) in enumerate(np.random.default_rng(0).random((20, 2))):
        optimizer.add({"x": x, "y": y}, 850 if i == 7 else 80 + 5 * x + y)
    worst = optimizer.suspects()[0]
    assert (type(worst), worst.id, worst.value) == (nninf.HeldOut, 7, 850)
    assert 70 < worst.mean < 100


def test_no_result_gives_no_suspect(square):
    assert nninf.Optimizer(square).suspects() == []


def test_an_objective_has_a_range(square):
    square["objectives"][0]["range"] = (0, None)
    assert nninf.Optimizer(square).space["objectives"][0]["range"] == [0, None]
    square["objectives"][0]["range"] = (1, 0)
    with pytest.raises(nninf.InvalidInputError, match="range: low is 1, but must be below high"):
        nninf.Optimizer(square)


@pytest.mark.parametrize("study", [None, "study.jsonl"])
def test_a_warning_at_creation_comes_once(square, study, tmp_path):
    with pytest.warns(nninf.OptimizerWarning, match="ablation") as caught:
        optimizer = nninf.Optimizer(
            square, method="random", ablation="no-sigma", study=study and tmp_path / study
        )
    assert [warning.filename for warning in caught] == [__file__]
    pickle.loads(pickle.dumps(optimizer)).ask()  # a second warning would be an error here
    optimizer.ask()


def test_trials_export_to_a_dataframe_and_a_table(space, row, tmp_path):
    optimizer = nninf.Optimizer(space)
    optimizer.add(row, 7)
    optimizer.ask()
    frame = optimizer.to_dataframe()
    assert list(frame.columns) == [*row, "yield", "stderr", "state"]
    assert frame.loc[0].dropna().to_dict() == row | {"yield": 7, "state": "complete"}
    assert math.isnan(frame.loc[1, "yield"])

    (tmp_path / "results.csv").write_text(optimizer.to_csv(), encoding="utf-8")
    copy = nninf.Optimizer(space)
    assert copy.add_csv(tmp_path / "results.csv") == 2
    assert copy.trials == optimizer.trials


def test_a_parameter_named_state_keeps_its_column(square):
    square["parameters"][0]["name"] = "state"
    optimizer = nninf.Optimizer(square)
    optimizer.add({"state": 0.5, "y": 0}, 1)
    assert optimizer.to_dataframe().loc[0, ["state", "state_"]].tolist() == [0.5, "complete"]
