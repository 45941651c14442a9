import signal
import sys
import uuid
from concurrent.futures import CancelledError

import pytest
from distributed import Client, Event, LocalCluster, Reschedule

import nninf


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    settings["local_directory"] = str(tmp_path_factory.mktemp("dask"))
    with LocalCluster(n_workers=1, threads_per_worker=2, **settings) as cluster, Client(cluster) as client:
        yield client


def states(optimizer):
    return [trial.state for trial in optimizer.trials]


def test_replicates_are_real_on_the_default_executor(client, square):
    square["objectives"][0]["noisy"] = True
    square["parameters"] = [{"name": "n", "type": "integer", "low": 1, "high": 2}]
    optimizer = nninf.Optimizer(square)
    optimizer.run(lambda params: uuid.uuid4().int % 2**50, 12, executor=client.get_executor(), workers=6)
    assert len({trial.value for trial in optimizer.trials}) == 12


def test_the_workers_of_a_run_do_not_need_nninf(client, square):
    optimizer = nninf.Optimizer(square)
    optimizer.run(lambda params: 1 / 0, 2, executor=client.get_executor(), catch=ZeroDivisionError)
    assert [trial.failure for trial in optimizer.trials] == ["ZeroDivisionError: division by zero"] * 2
    assert not any(client.run(lambda: "nninf" in sys.modules).values())


def test_an_uncaught_exception_cancels_its_trial(client, square):
    optimizer = nninf.Optimizer(square)
    with pytest.raises(ZeroDivisionError):
        optimizer.run(lambda params: 1 / 0, 1, executor=client.get_executor())
    assert states(optimizer) == ["cancelled"]


def test_a_request_to_reschedule_is_no_failure(client, square, tmp_path):
    def declines_once(params):
        if not (tmp_path / "declined").exists():
            (tmp_path / "declined").touch()
            raise Reschedule
        return 1

    optimizer = nninf.Optimizer(square)
    optimizer.run(declines_once, 1, executor=client.get_executor(), catch=Exception)
    assert states(optimizer) == ["complete"]


@pytest.mark.parametrize("error", [CancelledError, KeyboardInterrupt])
def test_cancelled_tasks_and_ctrl_c_leave_trials_pending(client, square, error):
    optimizer, executor, release = nninf.Optimizer(square), client.get_executor(), Event()
    submitted, submit = [], executor.submit

    def ends_the_run_at_the_third(*arguments):
        submitted.append(submit(*arguments))
        if len(submitted) == 3 and error is CancelledError:
            executor.shutdown(wait=False)
        elif len(submitted) == 3:
            signal.raise_signal(signal.SIGINT)
        return submitted[-1]

    executor.submit = ends_the_run_at_the_third
    try:
        with pytest.raises(error):
            optimizer.run(lambda params: release.wait(60), 5, executor=executor, workers=3, catch=Exception)
    finally:
        release.set()
    assert states(optimizer) == ["pending"] * 3
    optimizer.run(lambda params: params["x"], 5, executor=client.get_executor())
    assert states(optimizer) == ["complete"] * 5


def test_a_client_in_place_of_its_executor_is_told_what_to_pass(client, square):
    with pytest.raises(nninf.InvalidInputError, match=r"get_executor\(pure=False\)"):
        nninf.Optimizer(square).run(len, 1, executor=client)
