"""Awaiting and stopping asks, and following a study."""

import asyncio
import gc
import math
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import nninf

ENDLESS = 50_000  # a batch that would take hours


def box(high=1):
    return {"parameters": [{"name": name, "type": "real", "low": 0, "high": high} for name in "xy"]}


def bowl(params):
    return math.hypot(params["x"] - 0.3, params["y"] - 0.6)


def begun(**options):
    optimizer = nninf.Optimizer(box(), **options)
    optimizer.run(bowl, 10)
    return optimizer


def test_an_awaited_ask_is_the_plain_one_and_tells_its_progress():
    steps = []

    async def ask(optimizer):
        return [
            *await optimizer.ask_async(3, progress=lambda *step: steps.append(step)),
            await optimizer.ask_async(),
        ]

    plain = begun()
    assert [each.params for each in asyncio.run(ask(begun()))] == [
        each.params for each in [*plain.ask(3), plain.ask()]
    ]
    assert steps == [(1, 3), (2, 3), (3, 3)]
    with pytest.raises(nninf.InvalidInputError, match="count"):
        asyncio.run(plain.ask_async(0))


def test_results_are_told_during_an_ask_and_cancelling_it_changes_nothing():
    optimizer, twin = begun(), begun()

    async def cancel():
        trial, started = optimizer.ask(), asyncio.Event()
        task = asyncio.create_task(optimizer.ask_async(ENDLESS, progress=lambda *_: started.set()))
        await started.wait()
        optimizer.tell(trial, 0.5)
        task.cancel()
        with pytest.raises(asyncio.CancelledError):
            await task

    asyncio.run(cancel())
    twin.tell(twin.ask(), 0.5)
    assert optimizer.save() == twin.save()
    assert optimizer.ask().params == twin.ask().params


def test_a_cancellation_that_comes_too_late_leaves_no_trial_pending():
    optimizer = begun()

    async def cancel():
        task = asyncio.create_task(optimizer.ask_async(2))
        await asyncio.sleep(0)
        while not optimizer.pending:
            pass
        task.cancel()
        await asyncio.wait([task])

    asyncio.run(cancel())
    assert [trial.state for trial in optimizer.trials[10:]] == ["cancelled"] * 2


def test_ctrl_c_stops_an_ask():
    optimizer = begun()
    before = optimizer.save()
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        optimizer.ask(ENDLESS)
    assert optimizer.save() == before
    assert optimizer.ask().params == begun().ask().params


def test_any_handler_that_raises_stops_an_ask_and_one_that_does_not_lets_it_go_on():
    calls = []

    def handler(*_):
        calls.append(1)
        if len(calls) == 2:
            raise TimeoutError
        threading.Timer(0.1, signal.raise_signal, [signal.SIGTERM]).start()

    optimizer, usual = begun(), signal.signal(signal.SIGTERM, handler)
    try:
        threading.Timer(0.2, signal.raise_signal, [signal.SIGTERM]).start()
        with pytest.raises(TimeoutError):
            optimizer.ask(ENDLESS)
    finally:
        signal.signal(signal.SIGTERM, usual)
    assert not optimizer.pending


def test_a_feed_mirrors_the_study_and_subscribers_hear_no_new_kind():
    optimizer, heard = begun(), []
    optimizer.subscribe(lambda event: heard.append(event.kind))
    with optimizer.follow() as feed:
        mirror = {trial.id: trial for trial in feed.trials}
        optimizer.fail(optimizer.ask(2)[0], "it spilt")
        wider = box(2)
        wider["parameters"].append({"name": "n", "type": "integer", "low": 1, "high": 3})
        optimizer.change_space(wider, {"n": 2})
        changes = list(feed)
        mirror |= {change.trial.id: change.trial for change in changes if change.trial}
        assert list(map(repr, mirror.values())) == list(map(repr, optimizer.trials))
        assert [change.space for change in changes if change.space] == [optimizer.space]
        assert feed.next(0.01) is None
    assert heard == ["asked", "asked", "failed"]


def test_a_feed_can_be_awaited_until_its_optimizer_closes():
    optimizer = nninf.Optimizer(box())

    def work():
        with optimizer:
            optimizer.run(bowl, 4)

    async def listen(feed):
        threading.Thread(target=work).start()
        return [change.kind async for change in feed]

    kinds = asyncio.run(listen(optimizer.follow()))
    assert [kind for kind in kinds if kind != "improved"] == ["asked", "told"] * 4


def test_no_change_waits_for_a_subscriber_on_an_executor():
    optimizer, resume, heard = nninf.Optimizer(box()), threading.Event(), []
    with ThreadPoolExecutor(3) as pool:
        optimizer.subscribe(lambda event: resume.wait() and heard.append(event.trial.id), executor=pool)
        optimizer.ask(20)
        assert not heard
        resume.set()
    assert heard == list(range(20))
    with pytest.raises(nninf.InvalidInputError, match="executor is 3"):
        optimizer.subscribe(print, executor=3)


def test_with_patience_a_run_takes_back_the_failures_of_an_outage():
    optimizer = begun()
    with pytest.warns(nninf.OptimizerWarning, match="looks like an outage"):
        optimizer.run(lambda _: math.nan, 30, patience=3)
    assert {trial.state for trial in optimizer.trials[10:]} == {"retracted", "pending"}
    optimizer.run(bowl, 30, patience=3)
    assert (optimizer.spent, optimizer.pending) == (30, [])


def test_neither_a_run_nor_a_feed_keeps_the_study_locked(tmp_path):
    gc.disable()
    try:
        feed = begun(study=tmp_path / "study.jsonl").follow()
        assert len(nninf.Optimizer(study=tmp_path / "study.jsonl").trials) == len(feed.trials) == 10
    finally:
        gc.enable()
