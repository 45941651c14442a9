"""What a run records when the function, the executor, the disk or the user ends it."""

import gc
import itertools
import math
import os
import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import (
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
)
from contextlib import nullcontext
from multiprocessing import get_context

import pytest

import nninf


def states(optimizer):
    return [trial.state for trial in optimizer.trials]


def height(params):
    return params["x"]


class Scripted(Executor):
    """Runs nothing by itself. After each submission, `script` gets the (future, task) pairs so far."""

    def __init__(self, script):
        self.script, self.jobs = script, []

    def submit(self, function, *arguments):
        self.jobs.append((Future(), lambda: function(*arguments)))
        self.script(self.jobs)
        return self.jobs[-1][0]


def finish(job):
    future, task = job
    try:
        future.set_result(task())
    except Exception as error:
        future.set_exception(error)


class NeedsTwoArgumentsError(Exception):
    def __init__(self, what, where):
        super().__init__(f"{what} in {where}")


def raises_what_cannot_be_unpickled(params):
    raise NeedsTwoArgumentsError("leak", "pump")


def kills_its_process(params):
    os._exit(1)


def divides_by_zero(params):
    return 1 / 0


@pytest.fixture
def optimizer(square):
    return nninf.Optimizer(square)


@pytest.fixture
def processes():
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        yield pool


def test_a_failure_keeps_its_cause(square, tmp_path):
    outcomes = iter([lambda: {}["pump"], lambda: math.inf, lambda: 1])
    with nninf.Optimizer(square, study=tmp_path / "study") as optimizer:
        heard = []
        optimizer.subscribe(lambda event: event.kind == "failed" and heard.append(event.trial.failure))
        optimizer.run(lambda params: next(outcomes)(), 3, catch=KeyError)
        optimizer.fail(optimizer.ask(), why="fuite d'éthanol\0\udcff")
        optimizer.fail(optimizer.ask())
    causes = ["KeyError: 'pump'", "the function returned inf", None, r"fuite d'éthanol\x00\udcff", None]
    reopened = nninf.Optimizer(study=tmp_path / "study")
    assert [trial.failure for trial in reopened.trials] == causes
    assert heard == causes[:2] + causes[3:]
    assert reopened.to_dataframe().loc[0, "failure"] == causes[0]


def test_a_worker_process_reports_a_caught_exception_that_cannot_travel(optimizer, processes):
    optimizer.run(raises_what_cannot_be_unpickled, 2, executor=processes, catch=Exception)
    assert [trial.failure.endswith("Error: leak in pump") for trial in optimizer.trials] == [True, True]


def test_an_uncaught_exception_in_a_worker_process_cancels_its_trial(optimizer, processes):
    with pytest.raises(ZeroDivisionError) as raised:
        optimizer.run(divides_by_zero, 1, executor=processes, catch=KeyError)
    assert states(optimizer) == ["cancelled"]
    assert "in divides_by_zero" in str(raised.value.__cause__)
    assert vars(raised.value) == {}


def test_a_forgotten_return_is_not_a_failed_experiment(optimizer):
    with pytest.raises(nninf.InvalidInputError, match="result is None"):
        optimizer.run(lambda params: None, 5, catch=Exception)
    assert states(optimizer) == ["cancelled"]


@pytest.mark.parametrize(
    ("function", "error"),
    [(lambda params: 1, (pickle.PicklingError, AttributeError)), (kills_its_process, BrokenExecutor)],
)
def test_a_fault_of_the_pool_leaves_trials_pending_for_the_next_run(optimizer, processes, function, error):
    with pytest.raises(error):
        optimizer.run(function, 6, executor=processes, catch=Exception)
    assert set(states(optimizer)) == {"pending"}
    optimizer.run(height, 6)
    assert states(optimizer) == ["complete"] * 6


def test_the_function_itself_may_raise_what_an_executor_does(optimizer):
    def uses_a_pool_of_its_own(params):
        raise BrokenExecutor("inner")

    with ThreadPoolExecutor(1) as pool:
        optimizer.run(uses_a_pool_of_its_own, 2, executor=pool, catch=Exception)
    assert states(optimizer) == ["failed"] * 2


def test_an_executor_that_is_shut_down_leaves_the_trial_pending(optimizer):
    pool = ThreadPoolExecutor(1)
    pool.shutdown()
    with pytest.raises(RuntimeError, match="shutdown"):
        optimizer.run(height, 3, executor=pool, catch=Exception)
    assert states(optimizer) == ["pending"]


@pytest.mark.parametrize("notified", [True, False])
def test_a_cancelled_future_leaves_its_trial_pending_and_the_other_results_told(optimizer, notified):
    def script(jobs):
        if len(jobs) == 3:
            jobs[0][0].cancel()
            if notified:  # `shutdown(cancel_futures=True)` leaves this out
                jobs[0][0].set_running_or_notify_cancel()
            finish(jobs[1])
            finish(jobs[2])

    with pytest.raises(CancelledError):
        optimizer.run(height, 3, executor=Scripted(script), workers=3, catch=Exception)
    assert states(optimizer) == ["pending", "complete", "complete"]


@pytest.mark.parametrize("resume", ["itself", "study", "pickle"])
def test_ctrl_c_in_a_serial_run_leaves_the_trial_for_the_next_run(square, tmp_path, resume):
    optimizer, calls = nninf.Optimizer(square, study=tmp_path / "study"), itertools.count()
    with pytest.raises(KeyboardInterrupt):
        optimizer.run(
            lambda params: next(calls) < 2 or signal.raise_signal(signal.SIGINT), 5, catch=Exception
        )
    assert states(optimizer) == ["complete", "complete", "pending"]
    if resume == "study":
        optimizer.close()
        optimizer = nninf.Optimizer(study=tmp_path / "study")
    elif resume == "pickle":
        optimizer = pickle.loads(pickle.dumps(optimizer))
    optimizer.run(height, 5)
    assert states(optimizer) == ["complete"] * 5
    assert optimizer.trials[2].value == optimizer.trials[2].params["x"]


def interrupt(*ignored):
    raise KeyboardInterrupt


def test_a_run_takes_up_only_what_a_run_left_and_is_still_pending(optimizer):
    optimizer.ask()
    with pytest.raises(KeyboardInterrupt):
        optimizer.run(height, 5, executor=Scripted(lambda jobs: len(jobs) == 2 and interrupt()), workers=2)
    optimizer.cancel(1)
    optimizer.run(height, 2)
    assert states(optimizer) == ["pending", "cancelled", "complete", "complete"]


@pytest.mark.parametrize("source", ["search", "subscriber"])
def test_ctrl_c_while_a_trial_is_chosen_does_not_strand_it(optimizer, monkeypatch, source):
    def ask_and_be_interrupted(self, ask=nninf.Optimizer.ask, **options):
        trial = ask(self, **options)
        signal.raise_signal(signal.SIGINT)  # Python sees a signal once the library returns
        return trial

    handler = signal.getsignal(signal.SIGINT)
    with (
        monkeypatch.context() as patch,
        optimizer.subscribe(interrupt) if source == "subscriber" else nullcontext(),
    ):
        if source == "search":
            patch.setattr(nninf.Optimizer, "ask", ask_and_be_interrupted)
        with pytest.raises(KeyboardInterrupt):
            optimizer.run(height, 2)
    assert signal.getsignal(signal.SIGINT) is handler
    assert states(optimizer) == ["pending"]
    optimizer.run(height, 2)
    assert states(optimizer) == ["complete"] * 2


def test_ctrl_c_keeps_finished_and_late_results_and_blames_no_trial(optimizer):
    outcomes = iter(
        [lambda: 10, lambda: subprocess.run([sys.executable, "-c", "exit(1)"], check=True), lambda: 30]
    )

    def script(jobs):
        if len(jobs) == 5:
            finish(jobs[0])
            finish(jobs[1])  # as when the same Ctrl-C has ended its child process
            jobs[2][0].set_running_or_notify_cancel()
            interrupt()

    executor = Scripted(script)
    with pytest.raises(KeyboardInterrupt):
        optimizer.run(lambda params: next(outcomes)(), 5, executor=executor, workers=5, catch=Exception)
    assert states(optimizer) == ["complete"] + ["pending"] * 4
    assert executor.jobs[3][0].cancelled()
    finish(executor.jobs[2])
    optimizer.run(lambda params: 99, 5)
    assert [trial.value for trial in optimizer.trials] == [10, 99, 30, 99, 99]


def test_a_result_that_a_full_disk_refuses_is_shown_and_stored_later(square, tmp_path):
    resource = pytest.importorskip("resource")
    study = tmp_path / "study"
    optimizer, limits = nninf.Optimizer(square, study=study), resource.getrlimit(resource.RLIMIT_FSIZE)

    def fills_the_disk(params):
        resource.setrlimit(resource.RLIMIT_FSIZE, (study.stat().st_size, limits[1]))
        return 7.25

    try:
        with (
            pytest.warns(nninf.OptimizerWarning, match="trial 0 gave 7.25"),
            pytest.raises(nninf.StorageError),
        ):
            optimizer.run(fills_the_disk, 1)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    optimizer.run(height, 1)
    assert [trial.value for trial in optimizer.trials] == [7.25]


@pytest.mark.parametrize("threads", [False, True])
def test_an_exception_does_not_keep_a_dropped_optimizers_lock(square, tmp_path, threads):
    def attempt():
        with ThreadPoolExecutor(1) as pool:
            optimizer = nninf.Optimizer(square, study=tmp_path / "study")
            try:
                optimizer.run(divides_by_zero, 1, executor=pool if threads else None)
            except ZeroDivisionError:
                return states(optimizer)

    gc.disable()
    try:
        assert [attempt(), attempt()] == [["cancelled"], ["cancelled"] * 2]
    finally:
        gc.enable()


def test_an_executor_that_caches_still_evaluates_every_replicate(square):
    class Caching(Executor):
        def submit(self, function, *arguments):
            key = repr(arguments)
            if key not in cache:
                cache[key] = Future()
                cache[key].set_result(function(*arguments))
            return cache[key]

    square["objectives"][0]["noisy"] = True
    square["parameters"] = [{"name": "n", "type": "integer", "low": 1, "high": 2}]
    optimizer, cache, calls = nninf.Optimizer(square), {}, itertools.count()
    optimizer.run(lambda params: next(calls), 6, executor=Caching())
    assert [trial.value for trial in optimizer.trials] == list(range(6))


@pytest.mark.parametrize(
    ("goal", "options", "target", "count"),
    [("minimize", {}, 3, 3), ("maximize", {}, 7, 2), ("minimize", {"goal": "maximize"}, 8, 4)],
)
def test_a_run_stops_at_its_target(square, goal, options, target, count):
    square["objectives"][0]["goal"] = goal
    optimizer, values = nninf.Optimizer(square, **options), iter([5, 7, 3, 9, 1])
    for _ in range(2):
        optimizer.run(lambda params: next(values), 5, target=target)
        assert states(optimizer) == ["complete"] * count


def test_evaluations_under_way_at_the_target_are_still_told(optimizer):
    calls, told = itertools.count(), threading.Event()
    optimizer.subscribe(lambda event: event.kind == "told" and told.set())
    with ThreadPoolExecutor(3) as pool:
        optimizer.run(lambda params: next(calls) and told.wait(30), 20, target=0, executor=pool)
    assert sorted(trial.value for trial in optimizer.trials) == [0, 1, 1]
