import os
import pickle
import signal
import subprocess
import sys
from pathlib import Path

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
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode in (9, -9)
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


def test_a_notebook_cell_runs_again_once_it_closes_the_earlier_optimizer(square, tmp_path):
    notebook = {"nninf": nninf, "space": square, "path": tmp_path / "study"}
    cell = "opt = nninf.Optimizer(space, study=path)\nopt.tell(opt.ask(), 1)"
    exec(cell, notebook)
    with pytest.raises(nninf.StorageError, match=r"this process.*close"):
        exec(cell, notebook)
    exec('if "opt" in globals():\n    opt.close()\n' + cell, notebook)
    assert len(notebook["opt"].trials) == 2


@pytest.mark.skipif(sys.platform != "linux", reason="it forks, and reads /proc")
def test_a_killed_runs_idle_workers_do_not_hold_its_study(square, tmp_path):
    study = tmp_path / "study"
    program = f"""
import multiprocessing, operator, os, nninf
from concurrent.futures import ProcessPoolExecutor
optimizer = nninf.Optimizer({square}, study={str(study)!r})
pool = ProcessPoolExecutor(2, multiprocessing.get_context("fork"))
optimizer.run(operator.itemgetter("x"), 4, executor=pool)
print(*(worker.pid for worker in multiprocessing.active_children()), flush=True)
os.kill(os.getpid(), 9)
"""
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE) as run:
        workers = [int(pid) for pid in run.stdout.readline().split()]
        try:
            assert (run.wait(), len(workers)) == (-signal.SIGKILL, 2)
            with nninf.Optimizer(study=study) as resumed:
                assert [trial.state for trial in resumed.trials] == ["complete"] * 4
            for pid in workers:
                assert "zombie" not in Path(f"/proc/{pid}/status").read_text()
        finally:
            for pid in workers:
                os.kill(pid, signal.SIGKILL)
