"""Discoveries, slipped decimal points, the objective's range, intervals, and numbers near overflow."""

import json
import math
import struct

import numpy as np
import pytest
from boxes import SEEDS, bowl, box, params_of, point_of, search, suspect_ids

import nninf
from bench import problems
from bench.encoding import UnitCube
from bench.problems.problem import Array, real
from bench.sections.calibration import coverage

WELL = np.array([0.2, 0.8])
WELL_WIDTH = 0.03


def bowl_with_a_well(x: Array) -> float:
    return bowl(x) - 10 * math.exp(-np.sum((x - WELL) ** 2) / (2 * WELL_WIDTH**2))


def after_a_lucky_find(seed: int, noisy: bool) -> tuple[nninf.Optimizer, nninf.Trial]:
    """Twenty results on the bowl, and one on the wall of the well, which is 6 deep there."""
    optimizer = box(2, seed, noisy=noisy)
    points = np.random.default_rng(seed).random((40, 2))
    for point in points[np.linalg.norm(points - WELL, axis=1) > 5 * WELL_WIDTH][:20]:
        optimizer.add(params_of(point), bowl_with_a_well(point))
    wall = WELL + np.array([0, WELL_WIDTH])
    return optimizer, optimizer.add(params_of(wall), bowl_with_a_well(wall))


def test_a_lone_discovery_is_checked_borne_out_and_exploited() -> None:
    depths = []
    for seed in SEEDS:
        optimizer, find = after_a_lucky_find(seed, noisy=False)
        assert suspect_ids(optimizer) == [find.id]
        assert optimizer.best.id == find.id
        (check,) = search(optimizer, bowl_with_a_well, 1)
        assert check.reason == "checking a result"
        assert 0 < np.abs(point_of(check) - point_of(find)).max() < WELL_WIDTH
        assert find.id not in suspect_ids(optimizer)
        search(optimizer, bowl_with_a_well, 20)
        depths.append(bowl_with_a_well(WELL) - optimizer.best.value)
    assert np.median(depths) > -0.1


@pytest.mark.parametrize("seed", SEEDS)
def test_under_noise_a_lone_discovery_is_repeated_before_it_is_the_best(seed: int) -> None:
    optimizer, find = after_a_lucky_find(seed, noisy=True)
    assert optimizer.best.id != find.id
    repeat, *others = optimizer.ask(4)
    assert (repeat.reason, repeat.params) == ("a repeat", find.params)
    assert all(other.params != find.params for other in others)
    optimizer.tell(repeat, find.value + 0.05)
    assert optimizer.best.params == find.params


def suspects_with(last: float, scale: float) -> list[int]:
    """Among eleven skewed yields of two decimal places, which the settings do not explain, and `last`."""
    yields = [3.24, 17.95, 0.87, 33.24, 47.75, 8.05, 1.16, 24.05, 12.61, 5.43, 38.72, last]
    optimizer = box(2, goal="maximize")
    for point, value in zip(np.random.default_rng(0).random((12, 2)), yields, strict=True):
        optimizer.add(params_of(point), scale * value)
    return suspect_ids(optimizer)


@pytest.mark.parametrize("scale", [1, -1, 1e-6, 1e6])
def test_a_high_result_is_a_suspect_only_if_it_also_lacks_a_decimal_place(scale: float) -> None:
    assert suspects_with(10 * 8.37, scale) == [11]
    assert suspects_with(83.71, scale) == []
    assert suspects_with(83.7 + math.pi / 1000, scale) == []
    assert suspects_with(52.3, scale) == []


def test_steep_walls_far_from_a_noisy_search_are_believed_and_within_the_intervals() -> None:
    flags, shares = 0, []
    for seed in range(10):
        problem, rng = problems.make("noisy-camel-2", seed), np.random.default_rng(4000 + seed)
        space = problem.space | {"objectives": [{"name": "y", "noisy": True}]}
        optimizer = nninf.Optimizer(space, seed)
        for _ in range(problem.budget):
            trial = optimizer.ask()
            optimizer.tell(trial, problem.function(trial.params) + rng.normal(0, problem.noise))
        flags += len(optimizer.suspects())
        points = map(UnitCube(space).decode, rng.random((300, 2)))
        shares.append(coverage(optimizer, [(each, problem.function(each)) for each in points], noise=False))
    assert flags <= 1  # a lone result on a wall can look just like a typo
    assert sorted(shares)[1] > 0.85
    assert np.median(shares) < 0.995  # not by doubting everything


def test_a_result_far_outside_the_range_does_not_count_but_one_just_outside_does() -> None:
    optimizer = box(1, goal="maximize", range=[0, 100])
    for x in np.linspace(0, 0.9, 10):
        optimizer.add(params_of([x]), 50 + 52 * x)
    with pytest.warns(nninf.OptimizerWarning, match="333.*does not count"):
        impossible = optimizer.add(params_of([0.25]), 333)
    with pytest.warns(nninf.OptimizerWarning, match="102.*still counts"):
        just_outside = optimizer.add(params_of([1]), 102)
    assert suspect_ids(optimizer) == [impossible.id, just_outside.id]
    assert optimizer.best.id == just_outside.id
    assert optimizer.predict([impossible.params])[0] == pytest.approx([63], abs=1)


def test_with_an_open_end_the_first_result_gives_the_range_its_width() -> None:
    for first, verdict in [(100, "still counts"), (1, "does not count")]:
        optimizer = box(1, range=[0, None])
        optimizer.add(params_of([0.1]), first)
        with pytest.warns(nninf.OptimizerWarning, match=verdict):
            optimizer.add(params_of([0.9]), -1)


@pytest.mark.parametrize("goal", ["minimize", "maximize"])
def test_intervals_keep_within_the_range_and_give_sigma(goal: str) -> None:
    optimizer = box(1, goal=goal, range=[0, 100])
    for i, value in enumerate([0, 100, 90, 5, 99, 1, 100, 60]):
        optimizer.add(params_of([i / 50]), value)
    points = [params_of([x]) for x in np.linspace(0, 1, 21)]
    mean, sigma = optimizer.predict(points, noise=True)
    low, high = optimizer.intervals(points, noise=True)
    assert np.all((low >= 0) & (low <= mean) & (mean <= high) & (high <= 100))
    assert (low.min(), high.max()) == (0, 100)
    assert sigma == pytest.approx(np.maximum(high - mean, mean - low) / 1.96)


def test_intervals_follow_the_skew_of_the_results_and_widen_with_noise() -> None:
    skews = []
    for seed in range(20):
        optimizer, rng = box(2), np.random.default_rng(seed)
        for point in rng.random((40, 2)):
            optimizer.add(params_of(point), math.exp(4 * point[0] + rng.normal(0, 0.5)))
        points = [params_of([x, 0.5]) for x in (0.3, 0.5, 0.7)]
        mean, _ = optimizer.predict(points)
        low, high = optimizer.intervals(points, noise=True)
        skews.append(np.min((high - mean) / (mean - low)))
        true_low, true_high = optimizer.intervals(points)
        assert np.all((low < true_low) & (true_high < high))
    assert np.median(skews) > 1.5


def test_importance_survives_values_whose_squares_overflow() -> None:
    optimizer = box(2)
    for point in np.random.default_rng(0).random((15, 2)):
        optimizer.add(params_of(point), 1e200 * (3 * point[0] + point[1]))
    assert optimizer.importance() == pytest.approx({"x0": 0.9, "x1": 0.1}, abs=0.05)


def test_a_network_that_overflows_in_part_of_the_space_is_a_warning() -> None:
    weight = 1e200  # the network is weight · relu(weight · (x − 0.5))
    tensors = {"0.weight": [1, 1], "0.bias": [1], "2.weight": [1, 1]}
    header = json.dumps(
        {
            name: {"dtype": "F64", "shape": shape, "data_offsets": [8 * i, 8 * i + 8]}
            for i, (name, shape) in enumerate(tensors.items())
        }
    ).encode()
    weights = struct.pack("<Q", len(header)) + header + struct.pack("<3d", weight, -weight / 2, weight)
    network = nninf.Network([{"type": "linear"}, {"type": "relu"}, {"type": "linear"}], weights)
    optimizer = nninf.Optimizer({"parameters": [real("x0")]}, network=network)
    with pytest.warns(nninf.OptimizerWarning, match="no finite score"):
        trials = search(optimizer, bowl, 12)
    assert trials[-1].reason == "at random"
    assert len({trial.params["x0"] for trial in trials}) == 12
