import itertools
import os
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context
from types import SimpleNamespace

import numpy as np
import pytest

import nninf

BOUNDS = [(-5, 5), (0, 10)]


def bowl(x):
    return (x[0] - 1) ** 2 + (x[1] - 2) ** 2


def states(trials):
    return [trial.state for trial in trials]


def test_it_finds_a_minimum(capsys):
    result = nninf.minimize(bowl, BOUNDS, budget=40, progress=True)
    np.testing.assert_allclose(result.x, [1, 2], atol=0.1)
    assert (result.fun, result.nfev) == (bowl(result.x), 40)
    assert result.to_dataframe()["value"].min() == result.fun
    progress = capsys.readouterr().err
    assert "40/40" in progress
    assert "best=" in progress


def test_bounds_may_be_an_array_or_scipys():
    kinds = [
        BOUNDS,
        np.array(BOUNDS),
        [("-5", "5"), range(0, 11, 10)],
        SimpleNamespace(lb=[-5, 0], ub=[5, 10]),
    ]
    assert len({nninf.minimize(bowl, bounds, budget=3).fun for bounds in kinds}) == 1


def test_an_exception_passes_on_and_the_study_resumes(tmp_path):
    values = iter([3, 2])
    with pytest.raises(StopIteration):
        nninf.minimize(lambda x: next(values), BOUNDS, study=tmp_path / "study")
    result = nninf.minimize(lambda x: 5, BOUNDS, budget=3, study=tmp_path / "study")
    assert states(result.trials) == ["complete", "complete", "cancelled", "complete"]
    assert (result.fun, result.nfev) == (2, 3)


def test_caught_exceptions_are_failures():
    with pytest.raises(nninf.Error, match=r"all 3 evaluations failed.*ZeroDivisionError"):
        nninf.minimize(lambda x: 1 / 0, BOUNDS, budget=3, catch=ZeroDivisionError)


def test_a_run_stops_when_the_space_is_exhausted(square):
    square["parameters"] = [{"name": "n", "type": "integer", "low": 1, "high": 4}]
    optimizer = nninf.Optimizer(square)
    with ThreadPoolExecutor(3) as pool:
        optimizer.run(lambda params: params["n"], 10, executor=pool)
    assert sorted(trial.value for trial in optimizer.trials) == [1, 2, 3, 4]


def test_a_slow_evaluation_leaves_no_other_worker_idle():
    calls, last_began = itertools.count(), threading.Event()

    def first_waits_for_the_last(x):
        call = next(calls)
        if call == 7:
            last_began.set()
        assert call > 0 or last_began.wait(30)
        return bowl(x)

    with ThreadPoolExecutor(2) as pool:
        result = nninf.minimize(first_waits_for_the_last, BOUNDS, budget=8, executor=pool)
    assert states(result.trials) == ["complete"] * 8


def test_an_error_keeps_the_results_that_were_under_way(square):
    optimizer, calls, cancelled = nninf.Optimizer(square), itertools.count(), threading.Event()
    optimizer.subscribe(lambda event: event.kind == "cancelled" and cancelled.set())

    def first_raises(params):
        return 1 / next(calls) * cancelled.wait(30)

    with ThreadPoolExecutor(3) as pool, pytest.raises(ZeroDivisionError):
        optimizer.run(first_raises, 10, executor=pool)
    assert sorted(states(optimizer.trials)) == ["cancelled", "complete", "complete"]


def test_a_process_pool():
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        result = nninf.minimize(np.linalg.norm, BOUNDS, budget=6, executor=pool)
    assert (result.fun, result.nfev) == (np.linalg.norm(result.x), 6)


def test_a_dask_worker_killed_in_mid_run_loses_no_result(tmp_path):
    from distributed import Client, LocalCluster

    killed = tmp_path / "killed"

    def dies_once(x):
        (tmp_path / f"started-{x[0]}").touch()
        if len(list(tmp_path.glob("started-*"))) >= 6 and not killed.exists():
            killed.touch()
            os.kill(os.getpid(), 9)
        time.sleep(0.01)
        return float(x @ x)

    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": str(tmp_path)}
    with LocalCluster(n_workers=2, threads_per_worker=1, **settings) as cluster, Client(cluster) as client:
        result = nninf.minimize(dies_once, BOUNDS, budget=16, executor=client.get_executor(pure=False))
    assert killed.exists()
    assert states(result.trials) == ["complete"] * 16
    frame = result.to_dataframe()
    np.testing.assert_allclose(frame["value"], frame["x0"] ** 2 + frame["x1"] ** 2)
