import pickle
import signal
import subprocess
import sys

import pytest

import nninf


def bowl(params):
    return (params["x"] - 0.3) ** 2 + (params["y"] - 0.6) ** 2


def test_a_killed_study_goes_on_as_an_uninterrupted_one(square, tmp_path):
    study = tmp_path / "study"
    program = f"""
import os, nninf
optimizer = nninf.Optimizer({square}, seed=3, study={str(study)!r})
optimizer.run(lambda p: (p["x"] - 0.3) ** 2 + (p["y"] - 0.6) ** 2, 14)
optimizer.ask()
os.kill(os.getpid(), 9)
"""
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == -signal.SIGKILL
    uninterrupted = nninf.Optimizer(square, seed=3)
    uninterrupted.run(bowl, 18)
    with nninf.Optimizer(study=study) as resumed:
        assert [trial.id for trial in resumed.pending] == [14]
        resumed.run(bowl, 18)
        assert resumed.trials == uninterrupted.trials


def test_a_study_has_one_writer_until_it_is_closed_or_dropped(square, tmp_path):
    study = tmp_path / "study"
    with nninf.Optimizer(square, study=study) as first:
        first.subscribe(print)
        with pytest.raises(nninf.StorageError):
            nninf.Optimizer(square, study=study)
    nninf.Optimizer(square, study=study).add({"x": 0, "y": 0}, 4)
    assert nninf.Optimizer(square, study=study).best.value == 4


def test_a_changed_space_is_refused_and_the_file_untouched(square, space, tmp_path):
    study = tmp_path / "study"
    nninf.Optimizer(square, study=study).ask()
    before = study.read_bytes()
    with pytest.raises(nninf.StorageError, match="space"):
        nninf.Optimizer(space, study=study)
    assert study.read_bytes() == before


def test_a_loaded_study_offers_pending_trials_again_unless_told_to_keep_them(square):
    optimizer = nninf.Optimizer(square)
    trial = optimizer.ask()
    assert nninf.Optimizer.load(optimizer.save()).ask() == trial
    loaded = nninf.Optimizer.load(optimizer.save())
    loaded.keep_pending()
    assert loaded.ask() == optimizer.ask()


def test_a_pickled_optimizer_is_a_true_copy(square):
    optimizer = nninf.Optimizer(square)
    optimizer.ask()
    assert pickle.loads(pickle.dumps(optimizer)).ask() == optimizer.ask()
