"""Searches with fixed values, conditions and a changed space. Random search misses each bar by far."""

from statistics import fmean, median

import numpy as np

import nninf

SEEDS = range(5)


def real(name, low=0, high=1, **more):
    return {"name": name, "type": "real", "low": low, "high": high, **more}


def test_a_new_context_is_met_with_what_the_others_taught():
    def late_regret(seed):
        optimizer = nninf.Optimizer({"parameters": [real("damp"), real("x"), real("y")]}, seed=seed)
        regrets = []
        for damp in np.random.default_rng(seed).uniform(size=30):
            trial = optimizer.ask(fixed={"damp": damp})
            regrets.append((trial.params["x"] - damp) ** 2 + (trial.params["y"] - 0.8 + damp / 2) ** 2)
            optimizer.tell(trial, regrets[-1] + 3 * damp)
        return fmean(regrets[20:])

    assert median(map(late_regret, SEEDS)) < 0.005


def test_a_plate_at_one_temperature_is_spread_round_its_own_optimum():
    optimizer = nninf.Optimizer({"parameters": [real("heat"), real("x"), real("y")]})
    optimizer.run(lambda p: (p["x"] - p["heat"]) ** 2 + (p["y"] - 0.3) ** 2 + p["heat"], 25)
    plate = [trial.params for trial in optimizer.ask(8, fixed={"heat": 0.9})]
    assert {p["heat"] for p in plate} == {0.9}
    assert len({(round(p["x"], 2), round(p["y"], 2)) for p in plate}) == 8
    assert min(np.hypot(p["x"] - 0.9, p["y"] - 0.3) for p in plate) < 0.05


def test_a_branch_that_starts_badly_is_still_searched():
    space = {
        "parameters": [
            {"name": "route", "type": "choice", "values": ["safe", "fussy"]},
            real("s", when={"route": ["safe"]}),
            real("a", when={"route": ["fussy"]}),
            real("b", when={"route": ["fussy"]}),
        ]
    }

    def loss(p):
        if p["route"] == "safe":
            return 1 + 0.1 * (p["s"] - 0.5) ** 2
        return 40 * ((p["a"] - 0.8) ** 2 + (p["b"] - 0.3) ** 2)

    def best(seed):
        optimizer = nninf.Optimizer(space, seed=seed)
        optimizer.add({"route": "fussy", "a": 0, "b": 1}, loss({"route": "fussy", "a": 0, "b": 1}))
        optimizer.run(loss, 40)
        return optimizer.best.value

    assert max(map(best, SEEDS)) < 0.01


def test_it_goes_straight_to_an_optimum_that_widening_takes_in():
    def space(high):
        return {"parameters": [real("x", 0, high), real("y"), real("z")]}

    def loss(p):
        return np.log(0.1 + (p["x"] - 1.6) ** 2 + (p["y"] - 0.3) ** 2 + (p["z"] - 0.7) ** 2) - np.log(0.1)

    def best(seed):
        optimizer = nninf.Optimizer(space(1), seed=seed)
        optimizer.run(loss, 40)
        optimizer.change_space(space(3))
        optimizer.run(loss, 52)
        return optimizer.best.value

    assert median(map(best, SEEDS)) < 0.02


def test_the_right_three_of_eight_ingredients_are_found():
    names = list("abcdefgh")
    ideal = dict.fromkeys(names, 0) | {"b": 50, "e": 30, "g": 20}
    space = {
        "parameters": [real(name, 0, 100, step=5) for name in names],
        "constraints": [
            {"terms": dict.fromkeys(names, 1), "op": "==", "value": 100},
            {"at_most": 3, "nonzero": names},
        ],
    }

    def best(seed):
        optimizer = nninf.Optimizer(space, seed=seed)
        optimizer.run(lambda p: sum((p[name] - ideal[name]) ** 2 for name in names), 30)
        return optimizer.best.value

    assert median(map(best, SEEDS)) == 0
