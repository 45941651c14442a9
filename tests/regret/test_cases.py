"""What real experiments bring: plates, wild results, penalties, lists of options and second hills."""

import itertools
import math
from typing import Any

import numpy as np
import pandas as pd
import pytest
from boxes import SAME_SETTING, SEEDS, bowl, box, params_of, point_of, search, settings_among, suspect_ids

import nninf
from bench import problems
from bench.problems.hills import ON_THE_SUMMIT
from bench.problems.problem import Array, real

PLATE = 96


def test_a_second_plate_is_spread_out_and_good() -> None:
    def waves(x: Array) -> float:
        return float(np.sin(5 * x[0]) + np.cos(7 * x[1]))

    optimizer = box(2)
    for trial in optimizer.ask(PLATE):
        optimizer.tell(trial, waves(point_of(trial)))
    plate = optimizer.ask(PLATE)
    assert settings_among(plate) >= 90
    assert np.quantile([waves(point_of(trial)) for trial in plate], 0.25) < -1.2  # at random, about -0.5


def test_a_noisy_plate_is_spread_out_but_for_marked_repeats() -> None:
    def peak(x: Array) -> float:
        return math.exp(-3 * bowl(x))

    optimizer, rng = box(4, goal="maximize", noisy=True), np.random.default_rng(0)
    for trial in optimizer.ask(PLATE):
        optimizer.tell(trial, peak(point_of(trial)) * rng.normal(1, 0.03))
    plate = optimizer.ask(PLATE)
    new = [trial for trial in plate if trial.reason != "a repeat"]
    assert settings_among(new) >= max(len(new) - 6, PLATE / 2)
    assert np.median([peak(point_of(trial)) for trial in plate]) > 0.6  # at random it is about 0.3


def test_a_plate_from_a_long_list_is_distinct_and_good() -> None:
    points = np.random.default_rng(0).random((20_000, 4))
    optimizer = box(4)
    for point in points[:30]:
        optimizer.add(params_of(point), bowl(point))
    plate = optimizer.ask(PLATE, candidates=[params_of(point) for point in points])
    assert {tuple(point_of(trial)) for trial in plate} <= set(map(tuple, points[30:]))
    assert settings_among(plate) == PLATE
    values = [bowl(point_of(trial)) for trial in plate]
    assert np.median(values) < np.quantile([bowl(point) for point in points], 0.1)


def test_a_wild_result_beside_the_optimum_is_flagged_and_does_not_move_the_best() -> None:
    optimizer = box(1, noisy=True)
    for x in np.linspace(0, 1, 21):
        optimizer.add(params_of([x]), (x - 0.5) ** 2)
    wild = optimizer.add(params_of([0.52]), 100)
    assert optimizer.best.params["x0"] == pytest.approx(0.5, abs=0.06)
    assert optimizer.best.id != wild.id
    assert suspect_ids(optimizer) == [wild.id]
    assert {each.trial.id: each.influence for each in optimizer.explain(wild.params)}[wild.id] == 0


def test_one_wild_result_in_ten_costs_little() -> None:
    def regret(seed: int, wild_share: float, method: str = "auto") -> float:
        rng = np.random.default_rng(seed)

        def measure(x: Array) -> float:
            noise, slip, chance = rng.normal(0, 0.02), rng.normal(0, 5), rng.random()
            return bowl(x) + noise + (slip if chance < wild_share else 0)

        optimizer = box(4, seed, method, noisy=True)
        search(optimizer, measure, 60)
        return bowl(point_of(optimizer.best))

    clean, wild = (np.median([regret(seed, share) for seed in SEEDS]) for share in (0, 0.1))
    assert wild < 3 * clean < np.median([regret(seed, 0, "random") for seed in range(15)])


@pytest.mark.parametrize("noisy", [False, True])
def test_a_poor_yield_typed_ten_times_too_large_is_flagged_and_the_search_goes_on(noisy: bool) -> None:
    def later_yield(seed: int) -> float:
        rng = np.random.default_rng(seed)

        def measure(x: Array) -> float:
            return 20 + 72 * math.exp(-3 * bowl(x)) + rng.normal(0, 1.5)

        points = rng.random((20, 4))
        yields = np.array([measure(point) for point in points])
        typo = np.argsort(yields)[3]
        yields[typo] *= 10
        optimizer = box(4, seed, goal="maximize", noisy=noisy)
        for point, value in zip(points, yields, strict=True):
            optimizer.add(params_of(point), value)
        assert typo in suspect_ids(optimizer)
        return float(np.mean([trial.value for trial in search(optimizer, measure, 16)]))

    assert np.median([later_yield(seed) for seed in SEEDS]) > 70  # at random it is about 45, and at most 92


@pytest.mark.parametrize("penalty", [math.nan, 1e3, 1e10, 1.79e308])
def test_a_penalty_costs_no_more_than_a_failure(penalty: float) -> None:
    def regret(seed: int) -> float:
        optimizer = box(4, seed)
        search(optimizer, lambda x: penalty if x[0] + x[2] > 1.3 else bowl(x), 50)
        return optimizer.best.value

    assert np.median([regret(seed) for seed in SEEDS]) < 1e-4


def test_failures_at_random_places_do_not_stall_the_search() -> None:
    def regret(seed: int) -> float:
        optimizer, rng = box(2, seed), np.random.default_rng(seed)
        search(optimizer, lambda x: math.nan if rng.random() < 0.3 else bowl(x), 30)
        return optimizer.best.value

    assert np.median([regret(seed) for seed in SEEDS]) < 1e-4  # at random it is about 0.01


def test_candidates_far_from_the_best_are_chosen_by_the_model() -> None:
    grid = [params_of([x / 10, z / 10, 0.9]) for x in range(11) for z in range(11)]

    def miss(seed: int) -> float:
        optimizer = box(3, seed)
        search(optimizer, lambda x: (x[0] - x[2]) ** 2 + (x[1] - 0.5) ** 2 + 3 * x[2], 30)
        return abs(optimizer.ask(candidates=grid).params["x0"] - 0.9)

    assert np.median([miss(seed) for seed in SEEDS]) < 0.15


def regret_on(name: str, seed: int, method: str = "auto") -> float:
    problem = problems.make(name, seed)
    optimizer = nninf.Optimizer(problem.space, seed, method)
    optimizer.run(problem.function, problem.budget)
    return optimizer.best.value - problem.minimum


def test_the_highest_of_five_hills_is_climbed_in_about_nine_runs_of_ten() -> None:
    regrets = np.array([regret_on("hills-2", seed) for seed in range(100)])
    assert np.sum(regrets < ON_THE_SUMMIT) >= 84  # two standard errors below 90
    assert np.median(regrets) < 0.01  # random search may land on the summit, but does not climb it


def test_a_rotated_valley_is_descended_far_below_random_search() -> None:
    default, random = (
        np.median([regret_on("trough-6", seed, method) for seed in range(3)]) for method in ("auto", "random")
    )
    assert default < random / 1000


def demo_hash(index: int, stream: int) -> float:
    """`hash` of web/src/picture/noise.ts."""
    bits = ((index * 0x9E3779B1) ^ ((stream + 1) * 0x85EBCA6B)) % 2**32
    bits = (bits ^ (bits >> 16)) * 0x7FEB352D % 2**32
    bits = (bits ^ (bits >> 15)) * 0x846CA68B % 2**32
    return (bits ^ (bits >> 16)) / 2**32


def demo_landscape(grid: Array, seed: int) -> Array:
    """`randomLandscape` of web/src/think/landscape.ts, for one input."""
    heights = np.zeros_like(grid)
    for hill in range(4):
        centre = (hill + 0.25 + 0.5 * demo_hash(seed, hill)) / 4
        radius = 0.045 + 0.04 * demo_hash(seed, 20 + hill)
        heights += (0.25 + 0.75 * demo_hash(seed, 30 + hill)) * np.exp(-(((grid - centre) / radius) ** 2) / 2)
    return 1 + 8 * heights / heights.max()


def test_the_demos_opening_landscape_lies_within_three_sigma() -> None:
    grid = np.linspace(0, 1, 161)
    heights = demo_landscape(grid, seed=2)
    space = {"objectives": [{"name": "height", "range": [0, 10]}], "parameters": [real("x")]}

    def afresh(places: list[float]) -> nninf.Optimizer:
        optimizer = nninf.Optimizer(space, 1, goal="maximize", beta=4, initial_samples=3)
        for x in places:
            optimizer.add({"x": x}, np.interp(x, grid, heights))
        return optimizer

    places: list[float] = []
    for _ in range(20):
        places.append(afresh(places).ask().params["x"])
    mean, sigma = afresh(places).predict([{"x": x} for x in grid])
    assert np.max(np.abs(mean - heights) / sigma) < 3
    assert np.median(sigma) < heights.std() / 2  # not by doubting everything


def test_the_tour_moves_on_from_its_best_experiment() -> None:
    """The reaction of examples/tour.cpp."""

    def react(params: dict[str, Any]) -> float:
        if params["solvent"] == "acetone" and params["temperature"] > 90:
            return math.nan
        too_hot, too_much = (params["temperature"] - 83) / 45, math.log10(params["catalyst"] / 0.02) / 2
        return (94 if params["solvent"] == "ethanol" else 70) * math.exp(-(too_hot**2) - too_much**2)

    def alike(a: dict[str, Any], b: dict[str, Any]) -> bool:
        """Stirring does not matter, so changing it alone is no new experiment."""
        heat = abs(a["temperature"] - b["temperature"]) / 100
        catalyst = abs(math.log(a["catalyst"] / b["catalyst"])) / math.log(0.2 / 1e-4)
        return a["solvent"] == b["solvent"] and max(heat, catalyst) < SAME_SETTING

    parameters = [
        real("temperature", 20, 120),
        real("catalyst", 1e-4, 0.2, log=True),
        {"name": "stirring", "type": "integer", "low": 100, "high": 900, "step": 50},
        {"name": "solvent", "type": "choice", "values": ["water", "ethanol", "acetone"]},
    ]
    optimizer = nninf.Optimizer({"parameters": parameters}, 7, goal="maximize")
    optimizer.run(react, 40)
    assert optimizer.best.value > 93.9
    settings = [trial.params for trial in optimizer.trials]
    for start in range(len(settings) - 4):
        assert not all(alike(settings[start], later) for later in settings[start + 1 : start + 5])


def test_a_large_noisy_table_repeats_no_setting_that_it_knows_to_be_poor():
    """The search's model sees only some of the rows."""
    rng = np.random.default_rng(0)
    space = {
        "objectives": [{"name": "y", "goal": "maximize", "noisy": True}],
        "parameters": [{"name": name, "type": "choice", "values": list("abcdef")} for name in "pqrs"],
    }
    effects = {name: dict(zip("abcdef", rng.uniform(0, 25, 6), strict=True)) for name in "pqrs"}
    results = {}
    for labels in itertools.product("abcdef", repeat=4):
        clash = rng.random() < 0.4
        results[labels] = sum(effects[n][label] for n, label in zip("pqrs", labels, strict=True)) * (
            0.6 if clash else 1
        )
    repeated = []
    for seed in range(3):
        optimizer = nninf.Optimizer(space, seed=seed)
        optimizer.add(
            pd.DataFrame([dict(zip("pqrs", labels, strict=True), y=y) for labels, y in results.items()])
        )
        repeated += [results[tuple(trial.params.values())] for trial in optimizer.ask(6)]
    assert min(repeated) > np.quantile(list(results.values()), 0.8)
