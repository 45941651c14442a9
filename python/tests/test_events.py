import pytest

import nninf


def test_a_subscriber_hears_each_change_until_its_subscription_ends(square):
    optimizer, events = nninf.Optimizer(square), []
    with optimizer.subscribe(events.append):
        first, second, third = optimizer.ask(3)
        optimizer.tell(first, 2)
        optimizer.fail(second)
        optimizer.cancel(third)
        optimizer.retract(first)
    optimizer.ask()
    kinds = ["asked"] * 3 + ["told", "improved", "failed", "cancelled", "retracted"]
    assert [event.kind for event in events] == kinds
    assert events[3].trial.value == 2


def test_a_subscriber_that_calls_back_keeps_the_order_for_others(square):
    optimizer, kinds = nninf.Optimizer(square), []
    optimizer.subscribe(lambda event: event.kind == "asked" and optimizer.tell(event.trial, 1))
    optimizer.subscribe(lambda event: kinds.append(event.kind))
    optimizer.ask()
    assert kinds == ["asked", "told", "improved"]


def test_a_subscriber_that_raises_becomes_a_warning(square):
    optimizer, events = nninf.Optimizer(square), []
    optimizer.subscribe(lambda event: 1 / 0)
    optimizer.subscribe(events.append)
    with pytest.warns(nninf.OptimizerWarning, match="ZeroDivisionError"):
        trial = optimizer.ask()
    assert [event.trial for event in events] == optimizer.pending == [trial]


def test_ctrl_c_in_a_subscriber_is_not_swallowed(square):
    def interrupt(event):
        subscription.end()
        raise KeyboardInterrupt

    optimizer = nninf.Optimizer(square)
    subscription = optimizer.subscribe(interrupt)
    with pytest.raises(KeyboardInterrupt):
        optimizer.ask()
    assert optimizer.ask().id == 1


def test_a_subscriber_may_close_the_optimizer(square):
    optimizer = nninf.Optimizer(square)
    optimizer.subscribe(lambda event: optimizer.close())
    assert len(optimizer.ask(2)) == 2
    with pytest.raises(nninf.Error, match="closed"):
        optimizer.ask()
