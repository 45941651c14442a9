"""Searches in which most trials fail, give nothing, or cannot give what is asked."""

import math
import sys
import warnings

import numpy as np
import pytest
from boxes import SEEDS, box, params_of, point_of, search, settings_among

import nninf
from bench.problems.hard import HARD_CONDITIONS
from bench.problems.problem import real
from bench.sections.hard_conditions import regret

FRESH_SEEDS = range(40, 48)


def cube(dimension, **outcomes):
    return {"parameters": [real(f"x{i}") for i in range(dimension)], **outcomes}


def trade_off(x):
    """Its front is b = 1 − √a."""
    distance = 1 + 9 * np.mean((x[1:] - 0.4) ** 2)
    return {"a": x[0], "b": distance - math.sqrt(x[0] * distance)}


@pytest.mark.parametrize(
    "outcomes",
    [
        {"objectives": [{"name": "a"}, {"name": "b"}]},
        {"objectives": [{"name": "b"}], "outcome_constraints": [{"name": "a", "op": "<=", "value": 0.5}]},
    ],
)
def test_where_most_settings_fail_every_search_finds_those_that_work(outcomes):
    results = []
    for seed in FRESH_SEEDS:
        optimizer = nninf.Optimizer(cube(4, **outcomes), seed)
        for _ in range(50):
            trial = optimizer.ask()
            x = point_of(trial)
            if x[1] * x[2] < 0.22 or x[0] + x[3] < 0.5:
                optimizer.fail(trial)
            else:
                optimizer.tell(trial, trade_off(x))
        results.append(sum(trial.state == "complete" for trial in optimizer.trials))
    assert min(results) >= 15
    assert np.mean(results) > 25  # at random, 20


def test_while_every_result_is_zero_the_inside_is_searched():
    bests = []
    for seed in FRESH_SEEDS:
        peak = np.random.default_rng(seed).uniform(0.2, 0.8, 4)
        optimizer = box(4, seed, goal="maximize")
        search(optimizer, lambda x, peak=peak: max(0, 100 * (1 - np.sum((x - peak) ** 2) / 0.35**2)), 40)
        bests.append(optimizer.best.value)
    assert np.mean(bests) > 75  # at random, 54


def test_a_cancelled_opening_point_is_not_offered_again():
    for seed in SEEDS:
        optimizer = box(3, seed)
        for _ in range(12):
            optimizer.cancel(optimizer.ask())
        assert settings_among(optimizer.trials) == 12


def test_thresholds_out_of_reach_give_the_compromise_and_one_warning():
    gaps = []
    for seed in FRESH_SEEDS:
        optimizer = nninf.Optimizer(cube(4, objectives=[{"name": n, "threshold": 0.2} for n in "ab"]), seed)
        with pytest.warns(nninf.OptimizerWarning, match="meets all of the thresholds") as said:
            optimizer.run(lambda params: trade_off(np.array(list(params.values()))), 30)
        assert [each.message.diagnostic.code for each in said] == ["thresholds_unmet"]
        gaps.append(min(max(trial.values.values()) for trial in optimizer.trials) - (3 - math.sqrt(5)) / 2)
    assert np.median(gaps) < 0.02  # at random, 0.14


@pytest.mark.parametrize("sign", [1, -1])
def test_the_largest_number_counts_as_a_failure(sign):
    for seed in SEEDS:
        optimizer = nninf.Optimizer(cube(2, objectives=[{"name": "a"}, {"name": "b"}]), seed)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", nninf.OptimizerWarning)
            for _ in range(30):
                trial = optimizer.ask()
                x, y = point_of(trial)
                values = [(x - best) ** 2 + (y - 0.4) ** 2 for best in (0, 0.25)]
                optimizer.tell(
                    trial,
                    dict(zip("ab", [sign * sys.float_info.max] * 2 if x > 0.7 else values, strict=True)),
                )
        assert all(trial.reason != "at random" for trial in optimizer.trials)
        assert sum(trial.params["x0"] > 0.7 for trial in optimizer.trials) <= 5  # at random, 9
        assert all(trial.params["x0"] <= 0.7 for trial in optimizer.pareto)


def test_a_result_that_breaks_a_constraint_is_never_the_best():
    optimizer = nninf.Optimizer(cube(2, constraints=[{"terms": {"x0": 1, "x1": 1}, "op": "<=", "value": 1}]))
    optimizer.add(params_of([0.1, 0.1]), 9)
    with pytest.warns(nninf.OptimizerWarning):
        optimizer.add(params_of([1, 1]), 1)
    assert optimizer.best.value == 9
    assert len(optimizer.trials) == 2


@pytest.mark.filterwarnings("ignore:.*puts that down to noise:nninf.OptimizerWarning")
def test_the_best_of_a_random_search_meets_a_noisy_constraint():
    constraint = {"name": "c", "op": "<=", "value": 1, "noisy": True}
    space = cube(3, objectives=[{"name": "y", "goal": "maximize"}], outcome_constraints=[constraint])
    for seed in FRESH_SEEDS:
        optimizer, rng = nninf.Optimizer(space, seed, "random"), np.random.default_rng(seed)
        for trial in optimizer.ask(40):
            x = point_of(trial)
            optimizer.tell(trial, {"y": x.sum(), "c": x @ x + rng.normal(0, 0.1)})
        assert 0.6 < np.sum(point_of(optimizer.best) ** 2) < 1.15


@pytest.mark.parametrize("plane", [lambda x: x[0], lambda x: x[0] + x[1]])
def test_no_result_on_an_exact_plane_is_a_suspect(plane):
    for seed in FRESH_SEEDS:
        optimizer = box(4, seed)
        search(optimizer, plane, 40)
        assert optimizer.suspects() == []


def test_a_trend_is_not_trusted_beyond_the_levels_tried():
    def dome(x):
        return 100 - 900 * (x[0] - 0.45) ** 2 + 10 * x[1]

    for seed in SEEDS:
        optimizer, rng = box(2, seed, goal="maximize"), np.random.default_rng(seed)
        for i in range(24):
            x = [(0.2, 0.5)[i % 2], rng.uniform()]
            optimizer.add(params_of(x), dome(x))
        low, high = optimizer.intervals([params_of([0.5, 0.5]), params_of([0.75, 0.5])])
        assert high[0] - low[0] < 2
        assert low[1] < dome([0.75, 0.5]) < high[1]
        beyond = [trial for trial in optimizer.ask(8) if trial.params["x0"] > 0.6]
        assert {trial.reason for trial in beyond} == {"beyond the values tried"}


@pytest.mark.parametrize("name", HARD_CONDITIONS)
def test_no_hard_condition_makes_the_search_worse_than_chance(name):
    ours, chance = (
        np.median([regret(HARD_CONDITIONS[name](seed), method, seed) for seed in FRESH_SEEDS])
        for method in ("auto", "random")
    )
    assert ours < chance / 2
