"""Searches of several outcomes. Random search misses each of these bars by far."""

import math
from statistics import median

import numpy as np
import pytest

import nninf

SEEDS = range(5)


def space(inputs, objectives, constraints=()):
    return {
        "parameters": [{"name": f"x{i}", "type": "real", "low": 0, "high": 1} for i in range(inputs)],
        "objectives": [{"name": each} if isinstance(each, str) else each for each in objectives],
        "outcome_constraints": [
            dict(zip(["name", "op", "value"], each, strict=True)) for each in constraints
        ],
    }


def point(params):
    return np.array(list(params.values()))


def search(described, function, budget, seed, batch=1, **options):
    optimizer = nninf.Optimizer(described, seed=seed, **options)
    for _ in range(budget // batch):
        for trial in optimizer.ask(batch):
            optimizer.tell(trial, function(point(trial.params)))
    return optimizer


LEFT, RIGHT = np.array([0.2, 0.7, 0.3]), np.array([0.8, 0.4, 0.6])


def two_bowls(x):
    """The front is the line between the bottoms."""
    return {"a": 1000 * np.sum((x - LEFT) ** 2), "b": 0.001 * np.sum((x - RIGHT) ** 2)}


def places_on_the_line(trials, tolerance=0.05):
    """How far along it, from 0 to 1, those trials are that lie on it."""
    direction = RIGHT - LEFT
    offsets = [point(trial.params) - LEFT for trial in trials]
    along = [np.clip(offset @ direction / (direction @ direction), 0, 1) for offset in offsets]
    return sorted(
        t for t, off in zip(along, offsets, strict=True) if np.linalg.norm(off - t * direction) < tolerance
    )


def widest_hole(places):
    return max(np.diff([0, *places, 1]))


def test_the_front_is_found_from_end_to_end_whatever_the_units():
    runs = [search(space(3, "ab"), two_bowls, 35, seed) for seed in SEEDS]
    assert median(widest_hole(places_on_the_line(run.pareto)) for run in runs) < 0.15
    assert "along the front" in {trial.reason for trial in runs[0].trials}


def test_a_batch_spreads_along_the_front():
    batches = [search(space(3, "ab"), two_bowls, 16, seed, method="random").trials for seed in SEEDS]
    holes = []
    for trials in batches:
        optimizer = nninf.Optimizer(space(3, "ab"))
        for trial in trials:
            optimizer.add(trial.params, trial.values)
        holes.append(widest_hole(places_on_the_line(optimizer.ask(8), 0.1)))
    assert median(holes) < 0.3


def test_a_threshold_keeps_the_search_where_it_is_of_interest():
    described = space(3, [{"name": "a", "threshold": 60}, "b"])  # a third of the way along
    runs = [search(described, two_bowls, 35, seed) for seed in SEEDS]
    assert median(sum(trial.values["a"] < 60 for trial in run.trials[20:]) for run in runs) >= 13


def test_eight_objectives():
    bottoms = np.random.default_rng(1).uniform(0.55, 0.8, (8, 4))
    names = [f"f{k}" for k in range(8)]

    def function(x):
        return dict(zip(names, np.sum((x - bottoms) ** 2, axis=1), strict=True))

    late = [point(trial.params) for trial in search(space(4, names), function, 40, 0).trials[25:]]
    assert sum(np.all((x > 0.5) & (x < 0.85)) for x in late) >= 12


def test_it_finds_a_small_feasible_ball_and_then_the_best_of_its_boundary():
    def function(x):
        return {"cost": x.sum(), "strain": np.linalg.norm(x - [0.7, 0.3, 0.6, 0.8]) ** 2}

    runs = [search(space(4, ["cost"], [("strain", "<=", 0.01)]), function, 45, seed) for seed in SEEDS]
    assert median(run.best.value for run in runs) == pytest.approx(2.4 - 0.2, abs=1e-3)
    assert all(run.best.values["strain"] <= 0.01 for run in runs)
    assert "meeting the constraints" in {trial.reason for trial in runs[0].trials}


def test_a_band_and_a_pass_or_fail_outcome():
    def function(x):
        return {"gain": x[0] + x[1], "pH": 14 * x[0], "cracks": float(x[1] > 0.6)}

    constraints = [("pH", ">=", 4), ("pH", "<=", 4.2), ("cracks", "<=", 0)]
    described = space(2, [{"name": "gain", "goal": "maximize"}], constraints)
    assert median(search(described, function, 35, seed).best.value for seed in SEEDS) > 0.88


def test_a_target_is_hit():
    described = space(3, [{"name": "pH", "goal": "target", "target": 7.4}])
    runs = [search(described, lambda x: 3 + 6 * x[0] * x[1] + math.exp(x[2]), 25, seed) for seed in SEEDS]
    assert median(abs(run.best.value - 7.4) for run in runs) < 1e-3


def test_an_outcome_that_is_mostly_missing_leaves_the_others_teaching():
    def late_distance(seed):
        optimizer = nninf.Optimizer(space(3, "ab"), seed=seed)
        for step in range(45):
            trial = optimizer.ask()
            values = two_bowls(point(trial.params))
            optimizer.tell(trial, values if step % 3 == 0 else {"a": values["a"]})
        return len(places_on_the_line(optimizer.trials[30:], 0.1))

    assert median(map(late_distance, SEEDS)) >= 10


def test_it_leaves_a_region_where_one_outcome_always_fails():
    def function(x):
        return two_bowls(x) | ({"b": math.nan} if x[0] > 0.5 else {})

    runs = [search(space(3, "ab"), function, 50, seed) for seed in SEEDS]
    assert median(sum(bool(trial.failed_outcomes) for trial in run.trials[30:]) for run in runs) <= 4
