"""Properties that hold in any space, checked on seeded random ones."""

import math
import random
import zlib
from contextlib import suppress

import numpy as np
import pytest
from random_spaces import (
    all_points,
    broken_rules,
    changed,
    draw_point,
    mixture_with_point,
    small_space,
    some,
    space_with_point,
    spelled,
)

import nninf

METHODS = pytest.mark.parametrize("method", ["auto", "random"])


def loss(params):
    """Smooth in the numbers, so that the model has something to chase."""
    return sum(
        zlib.crc32(value.encode()) % 5 if isinstance(value, str) else math.sin(i + np.sum(value))
        for i, value in enumerate(params.values())
    )


def some_values(rng, point):
    return {name: point[name] for name in some(rng, point, 2)}


def rounded(params):
    return {
        name: round(value, 6) if isinstance(value, float) else str(value) for name, value in params.items()
    }


def tried_roughly(optimizer):
    return [rounded(trial.params) for trial in optimizer.trials]


def has_values(params, fixed):
    return spelled({name: params.get(name) for name in fixed}) == spelled(fixed)


def is_kept(now, was):
    """A value that the space no longer declares may be spelled anew: True as 1 or "true"."""
    return np.array_equal(now, was) or (was is True and now == "true")


def ask_and_check(optimizer, space, count, fixed=None):
    """The trials asked for, which are none if the points have run out."""
    trials = []
    with suppress(nninf.ExhaustedError):
        trials = optimizer.ask(count, fixed=fixed)
    for trial in trials:
        assert not broken_rules(space, trial.params), (trial, space)
        assert has_values(trial.params, fixed or {}), (trial, fixed, space)
    return trials


def run_and_check(optimizer, space, count, fixed=None):
    trials = ask_and_check(optimizer, space, count, fixed)
    for trial in trials:
        optimizer.tell(trial, loss(trial.params))
    return [spelled(trial.params) for trial in trials]


def exhaust(optimizer, space, fixed=None):
    tried = []
    while batch := run_and_check(optimizer, space, 1 + len(tried) // 2, fixed):
        tried += batch
        assert len(set(tried)) == len(tried), space
    return sorted(tried)


@METHODS
@pytest.mark.parametrize("seed", range(30))
def test_every_suggestion_obeys_every_rule(seed, method):
    rng = random.Random(seed)
    space, point = mixture_with_point(rng) if seed % 3 == 0 else space_with_point(rng)
    optimizer = nninf.Optimizer(space, seed=seed, method=method, initial_samples=4)
    tried = run_and_check(optimizer, space, 1, some_values(rng, point))
    assert tried, space
    for count in (3, 1, 1, 2, 1, 1, 2):
        fixed = rng.choice([None, some_values(rng, point)])
        batch = run_and_check(optimizer, space, count, fixed)
        assert len(batch) == count or rounded(point) in tried_roughly(optimizer), (fixed, space)
        tried += batch
    assert len(set(tried)) == len(tried), space


@METHODS
@pytest.mark.parametrize("seed", range(30))
def test_a_small_space_gives_each_point_once_and_is_refused_only_if_it_has_none(seed, method):
    space = small_space(random.Random(seed))
    if points := all_points(space):
        optimizer = nninf.Optimizer(space, seed=seed, method=method)
        assert exhaust(optimizer, space) == sorted(map(spelled, points)), space
    else:
        with pytest.raises(nninf.InvalidInputError, match="constraint"):
            nninf.Optimizer(space, seed=seed, method=method)


@METHODS
@pytest.mark.parametrize("seed", range(30))
def test_fixed_values_give_each_of_their_points_once_and_are_refused_only_if_they_have_none(seed, method):
    rng = random.Random(seed)
    while not all_points(space := small_space(rng)):
        pass
    fixed = some_values(rng, draw_point(rng, space["parameters"]) | draw_point(rng, space["parameters"]))
    optimizer = nninf.Optimizer(space, seed=seed, method=method)
    if points := [point for point in all_points(space) if has_values(point, fixed)]:
        assert exhaust(optimizer, space, fixed) == sorted(map(spelled, points)), (fixed, space)
    else:
        with pytest.raises(nninf.InvalidInputError, match="fixed"):
            optimizer.ask(fixed=fixed)
        assert not optimizer.trials


@METHODS
@pytest.mark.parametrize("seed", range(12))
def test_a_study_with_changes_reopens_the_same(seed, method):
    rng = random.Random(seed)
    space, point = space_with_point(rng)
    optimizer = nninf.Optimizer(space, seed=seed, method=method, initial_samples=4)
    run_and_check(optimizer, space, 4, some_values(rng, point))
    for change in range(3):
        before = optimizer.trials
        space, so_far = changed(rng, space, f"new{change}")
        optimizer.change_space(space, so_far)
        for was, now in zip(before, optimizer.trials, strict=True):
            assert all(is_kept(now.params[name], value) for name, value in was.params.items()), (was, now)
            assert now.value == was.value
        for count in (2, 1):
            run_and_check(optimizer, space, count)

    reopened = nninf.Optimizer.load(optimizer.save())
    assert reopened.space == optimizer.space
    assert repr(reopened.trials) == repr(optimizer.trials)
    assert ask_and_check(reopened, space, 2) == ask_and_check(optimizer, space, 2)
    assert reopened.save() == optimizer.save()


@pytest.mark.parametrize("length", [1, 2, 5])
def test_a_circle_of_conditions_is_refused(length):
    parameters = [
        {"name": f"p{i}", "type": "boolean", "when": {f"p{(i - 1) % length}": [True]}} for i in range(length)
    ]
    with pytest.raises(nninf.InvalidInputError, match=rf'"p0".*"p{length - 1}".*circular'):
        nninf.Optimizer({"parameters": parameters})
