"""The recommendation, its window, and when to stop."""

import math

import numpy as np
import pytest

import nninf

pytestmark = pytest.mark.filterwarnings("ignore::nninf.OptimizerWarning")


def unit(name, **more):
    return {"name": name, "type": "real", "low": 0, "high": 1} | more


def hill(params):
    return 80 - 100 * (params["x"] - 0.4) ** 2 - 60 * (params["y"] - 0.65) ** 2


def studied(function, count, seed=0, noise=0.0, space=None, spread=False):
    rng = np.random.default_rng(seed)
    described = {
        "objectives": [{"name": "yield", "goal": "maximize", "noisy": noise > 0}],
        "parameters": [unit("x"), unit("y")],
    }
    optimizer = nninf.Optimizer(described | (space or {}), seed)

    def measure(params):
        true = function(params)
        return (
            {name: value + noise * rng.normal() for name, value in true.items()}
            if isinstance(true, dict)
            else true + noise * rng.normal()
        )

    for trial in optimizer.ask(count) if spread else []:
        optimizer.tell(trial, measure(trial.params))
    optimizer.run(measure, count)
    return optimizer


def test_under_noise_the_recommendation_beats_the_best_run_and_its_interval_holds():
    own, luckiest, widths, held = [], [], [], 0
    for seed in range(20):
        optimizer = studied(hill, 30, seed, noise=2)
        advice = optimizer.recommend()
        own.append(80 - hill(advice.params))
        luckiest.append(80 - hill(max(optimizer.trials, key=lambda trial: trial.value).params))
        low, high = advice.intervals["yield"]
        held += low <= hill(advice.params) <= high
        assert low < advice.expected["yield"] < high
        widths.append(high - low)
        assert advice.at_bounds == []
    assert np.mean(own) < 0.8 * np.mean(luckiest)
    assert held >= 17
    assert np.median(widths) < 2 * 1.96 * 2  # that of one measurement


def test_asking_for_advice_changes_nothing():
    optimizer, twin = studied(hill, 12), studied(hill, 12)
    assert optimizer.recommend().params == optimizer.recommend().params
    assert optimizer.chance_of_gain(1, experiments=5) == optimizer.chance_of_gain(1, experiments=5)
    assert optimizer.ask() == twin.ask()


def test_a_window_is_where_the_loss_is_negligible_and_is_whole_for_what_does_not_matter():
    labels = {"name": "base", "type": "choice", "values": ["good", "same", "poor"]}
    space = {"parameters": [unit("x"), unit("y"), unit("idle"), labels]}
    advice = studied(
        lambda params: hill(params) - 20 * (params["base"] == "poor"), 100, 1, 1.0, space, spread=True
    ).recommend()
    reach = math.sqrt(advice.negligible["yield"] / 100)
    assert advice.window["x"] == pytest.approx((0.4 - reach, 0.4 + reach), abs=0.05)
    assert advice.window["idle"][1] - advice.window["idle"][0] > 0.7
    assert sorted(advice.window["base"]) == ["good", "same"]
    assert advice.at_bounds == []


def test_a_setting_that_presses_on_its_bound_is_named():
    for seed in range(3):
        advice = studied(
            lambda params: 30 * params["x"] - 60 * (params["y"] - 0.5) ** 2, 25, seed, noise=0.5
        ).recommend()
        assert (advice.params["x"], advice.at_bounds) == (1, ["x"])


def test_the_recommendation_keeps_a_noisy_limit_with_room_to_spare():
    space = {"outcome_constraints": [{"name": "impurity", "op": "<=", "value": 8, "noisy": True}]}
    kept = 0
    for seed in range(10):
        advice = studied(
            lambda params: {"yield": hill(params), "impurity": 20 * params["y"]}, 30, seed, 0.5, space
        ).recommend()
        assert advice.keeps_constraints
        assert advice.intervals["impurity"][1] <= 8
        kept += 0.3 < advice.params["y"] <= 0.4
    assert kept >= 9


def test_a_limit_out_of_reach_is_said_to_be():
    space = {"outcome_constraints": [{"name": "impurity", "op": "<=", "value": -5}]}
    optimizer = studied(lambda params: {"yield": hill(params), "impurity": 20 * params["y"]}, 15, space=space)
    with pytest.warns(nninf.OptimizerWarning, match="95% confidence"):
        advice = optimizer.recommend()
    assert not advice.keeps_constraints
    assert advice.params["y"] < 0.1
    assert not optimizer.can_stop(100, 5)


@pytest.mark.parametrize(("weight", "expected"), [(1, 0.5), (3, 0.77), (0.25, 0.17)])
def test_weights_pick_along_a_straight_front(weight, expected):
    objectives = [
        {"name": "yield", "goal": "maximize", "weight": weight},
        {"name": "cost", "formula": "1000 * x"},
    ]
    optimizer = studied(
        lambda params: params["x"] - (params["y"] - 0.5) ** 2, 25, space={"objectives": objectives}
    )
    assert optimizer.recommend().params["x"] == pytest.approx(expected, abs=0.07)


@pytest.mark.parametrize(("tolerance", "expected"), [(0, 0.8), (0.1, 0.3)])
def test_a_tolerance_prefers_a_plateau_to_a_higher_needle(tolerance, expected):
    optimizer = nninf.Optimizer(
        {"objectives": [{"goal": "maximize"}], "parameters": [unit("x", tolerance=tolerance)]}
    )
    for x in np.linspace(0, 1, 61):
        optimizer.add(
            {"x": x}, max(math.exp(-(((x - 0.3) / 0.2) ** 2)), 1.1 * math.exp(-(((x - 0.8) / 0.04) ** 2)))
        )
    assert optimizer.recommend().params["x"] == pytest.approx(expected, abs=0.02)


def test_advice_keeps_to_fixed_values_to_candidates_and_away_from_failures():
    optimizer = studied(hill, 20, spread=True)
    assert optimizer.recommend(fixed={"x": 0.9}).params == {"x": 0.9, "y": pytest.approx(0.65, abs=0.05)}
    rows = [{"x": 0.1, "y": 0.1}, {"x": 0.401, "y": 0.649}]
    assert optimizer.recommend(candidates=rows).params == rows[1]
    assert optimizer.chance_of_gain(1, candidates=rows) < 0.05
    failing = studied(lambda params: params["x"] + params["y"] if params["x"] < 0.6 else math.nan, 40)
    assert 0.4 < failing.recommend().params["x"] < 0.65


def test_the_chance_falls_with_the_gain_and_with_what_is_known():
    early, late = studied(hill, 6, noise=1), studied(hill, 50, noise=1)
    assert early.chance_of_gain(0.5, experiments=20) > early.chance_of_gain(8, experiments=20)
    assert early.chance_of_gain(0.5, experiments=20) > early.chance_of_gain(0.5, experiments=1)
    begun = [studied(hill, 6, seed, 1) for seed in range(30)]
    stated = np.mean([each.chance_of_gain(0.5, experiments=20) for each in begun])
    assert stated == pytest.approx(
        np.mean([hill(each.recommend().params) < 79.5 for each in begun]), abs=0.15
    )
    assert late.chance_of_gain(2, experiments=20) < 0.05


def test_a_run_stops_early_and_gives_up_less_than_the_gain():
    for seed in range(4):
        optimizer, rng = studied(hill, 0, seed, noise=1), np.random.default_rng(seed)
        optimizer.run(lambda params, rng=rng: hill(params) + rng.normal(), 100, gain=1.5)
        assert 16 <= len(optimizer.trials) < 60
        assert hill(optimizer.recommend().params) > 78.5
    result = nninf.minimize(lambda x: float(x @ x), [(-1, 2)] * 2, 100, gain=0.01)
    assert result.nfev < 40
    assert result.fun < 0.01
    assert "unlikely" in result.message


def test_results_with_no_pattern_never_stop_a_run():
    assert not studied(lambda _: 1.0, 30).can_stop(1, 10)


@pytest.mark.parametrize("method", ["random", "gp-ei", "nn-inf"])
def test_other_methods_give_advice_too(method):
    optimizer = nninf.Optimizer(studied(hill, 0).space, method=method)
    for trial in studied(hill, 25, spread=True).trials:
        optimizer.add(trial.params, trial.value)
    assert hill(optimizer.recommend().params) > 75
    assert 0 <= optimizer.chance_of_gain(30) < 0.5


def test_choices_give_a_recommendation():
    optimizer = nninf.Optimizer({"objectives": [{"compared": True}], "parameters": [unit("x"), unit("y")]})
    for _ in range(20):
        optimizer.prefer(*sorted(optimizer.ask(2), key=lambda trial: -hill(trial.params)))
    assert hill(optimizer.recommend().params) > 76


@pytest.mark.parametrize(
    ("question", "message"),
    [
        (lambda _: studied(hill, 0).recommend(), "no result"),
        (lambda _: studied(lambda _: 1.0, 6).chance_of_gain(1), "some that differ"),
        (lambda study: study.chance_of_gain(-1), "gain: it is -1"),
        (lambda study: study.chance_of_gain(1, experiments=0), "experiments"),
        (lambda study: study.chance_of_gain(1, outcome="cost"), "no outcome"),
        (lambda study: study.recommend(fixed={"z": 1}), "no parameter"),
        (lambda study: study.run(hill, 20, gain=math.nan), "gain"),
    ],
)
def test_a_bad_question_is_refused(question, message):
    optimizer = studied(hill, 6)
    with pytest.raises(nninf.InvalidInputError, match=message):
        question(optimizer)
    assert len(optimizer.trials) == 6
