import json
import math
from importlib.util import find_spec

import numpy as np
import pytest

from bench.outcomes import references
from bench.outcomes.moved import Window
from bench.outcomes.problem import MissedHypervolume, RelativeRegret, excess
from bench.outcomes.problems import FORMULAS, expand, make


@pytest.mark.parametrize(
    ("name", "published"),
    [
        ("three-bar-truss-2", 263.8958),
        ("tension-spring-3", 0.0126652),
        ("pressure-vessel-4", 5885.33),
        ("welded-beam-4", 1.724852),
        ("speed-reducer-7", 2996.348),
        ("gramacy-2", 0.59979),
        ("himmelblau-5", -30665.54),
        ("polynomial-7", 680.630),
    ],
)
def test_the_search_found_each_designs_published_optimum(name, published):
    assert make(name, 0).regret.best == pytest.approx(published, rel=1e-5)


@pytest.mark.parametrize(
    ("name", "under_the_front", "shortfall"),
    [
        ("zdt1-2x4", 1 / 3, 1e-4),
        ("zdt2-2x5", 2 / 3, 1e-4),
        ("dtlz2-3x5", math.pi / 6, 0.01),
        ("dtlz2-4x6", math.pi**2 / 32, 0.03),
    ],
)
def test_a_dense_front_falls_just_short_of_the_exact_hypervolume(name, under_the_front, shortfall):
    missed = make(name, 0).regret
    assert 0 < 1 - missed.whole / (missed.reference_point.prod() - under_the_front) < shortfall


def test_a_new_search_gives_the_stored_front():
    found, stored = references.search(FORMULAS["zdt3-2x4"]), references.stored()["zdt3-2x4"]
    for key in stored:
        assert found[key] == pytest.approx(stored[key], rel=1e-3)


@pytest.mark.skipif(not find_spec("botorch"), reason="BoTorch is in the bench group only")
@pytest.mark.parametrize(
    ("name", "theirs", "arguments", "limits"),
    [
        ("branin-currin-2x2", "BraninCurrin", [], 0),
        ("zdt1-2x4", "ZDT1", [4], 0),
        ("zdt2-2x5", "ZDT2", [5], 0),
        ("zdt3-2x4", "ZDT3", [4], 0),
        ("dtlz2-3x5", "DTLZ2", [5, 3], 0),
        ("dtlz2-4x6", "DTLZ2", [6, 4], 0),
        ("vehicle-safety-3x5", "VehicleSafety", [], 0),
        ("disc-brake-2x4", "DiscBrake", [], 4),
        ("pressure-vessel-4", "PressureVessel", [], 3),
        ("welded-beam-4", "WeldedBeamSO", [], 5),  # its buckling load is 36 times the published one
        ("tension-spring-3", "TensionCompressionString", [], 4),
        ("speed-reducer-7", "SpeedReducer", [], 11),
        ("gramacy-2", "ConstrainedGramacy", [], 2),
    ],
)
def test_the_formulas_agree_with_botorchs(name, theirs, arguments, limits):
    import bench.methods.botorch_log_ei  # noqa: F401

    # isort: split
    import torch
    from botorch.test_functions import multi_objective, synthetic

    formula = FORMULAS[name]
    peer = (getattr(multi_objective, theirs, None) or getattr(synthetic, theirs))(*arguments)
    low, high = np.maximum(np.transpose(formula.box)[0], peer.bounds[0].numpy()), peer.bounds[1].numpy()
    x = np.random.default_rng(0).uniform(
        low, np.minimum(np.transpose(formula.box)[1], high), (200, len(formula.box))
    )
    if theirs == "PressureVessel":
        x[:, :2] = np.round(16 * x[:, :2]) / 16  # it rounds the thicknesses
    ours = np.stack(formula.function(*x.T), axis=-1)
    expected = peer.evaluate_true(torch.tensor(x)).numpy().reshape(len(x), -1)
    if theirs == "ZDT3":
        expected[:, 1] *= 1 + 9 * x[:, 1:].mean(axis=1)  # it leaves out this published factor
    assert ours[:, : formula.objectives] == pytest.approx(expected)
    if limits:
        slack = peer.evaluate_slack_true(torch.tensor(x)).numpy()
        unclamped = slack[:, :limits] != -100
        assert -excess(formula.limits, ours)[:, :limits][unclamped] == pytest.approx(
            slack[:, :limits][unclamped]
        )


@pytest.mark.parametrize("seed", range(5))
def test_the_window_keeps_off_the_bounds_and_the_centre(seed):
    window = Window.drawn(6, seed, creased=False)
    assert np.all(np.abs(np.array([window.start, window.end]) - 0.5) <= 0.42)
    assert np.all(np.abs((window.start + window.end) / 2 - 0.5) >= 0.075)


@pytest.mark.parametrize("name", ["zdt1-2x4", "zdt2-2x5"])
def test_the_front_is_in_the_window_and_its_mirror_image_is_worse(name):
    problem, formula = make(name, 3), FORMULAS[name]
    window = Window.drawn(len(formula.box), 3, formula.creased)

    def losses(t):
        point = window.start.copy()
        point[0] += t * (window.end - window.start)[0]
        return np.array(problem.losses(problem.function({f"x{i}": x for i, x in enumerate(point)})))

    assert problem.regret(np.array([losses(t) for t in np.linspace(0, 1, 400)])) < 0.005
    assert np.all(losses(-0.1) > losses(0.1) + 1e-3)


def test_missed_hypervolume_ignores_what_is_dominated_or_past_the_reference_point():
    missed = MissedHypervolume(np.array([3.0, 3.0]), whole=4.0)
    assert missed(np.array([[1, 2], [2, 1], [2, 2], [0, 4]])) == pytest.approx(0.25)
    assert missed(np.array([])) == 1


def test_a_run_with_nothing_feasible_scores_as_the_worst_feasible_design():
    regret = RelativeRegret(best=-10, worst=30)
    assert (regret(np.array([])), regret(np.array([[0.0], [-9.0]]))) == (4, 0.1)


def test_a_table_averages_replicates_and_measures_from_its_worst_values(tmp_path):
    space = {
        "objectives": [{"name": "yield", "goal": "maximize"}, {"name": "cost", "goal": "minimize"}],
        "parameters": [{"name": "base", "type": "choice", "values": ["A", "B", "C"]}],
    }
    (folder := tmp_path / "several-outcomes").mkdir()
    (folder / "suzuki.space.json").write_text(json.dumps(space))
    (folder / "suzuki.csv").write_text("base,yield,cost\nA,2,2\nA,4,2\nB,1,1\nC,0,3\n")
    table = make("suzuki-fives", 0, tmp_path)
    assert table.function({"base": "A"}) == {"yield": 3, "cost": 2}
    assert table.regret(np.array([table.losses(table.function({"base": "A"}))])) == pytest.approx(0.25)


def test_no_tuning_problem_is_reported():
    tuning, reported = (
        {FORMULAS[name].function for name in expand(groups)} for groups in (["tuning"], ["fronts", "designs"])
    )
    assert not tuning & reported


def test_an_unknown_problem_is_named():
    with pytest.raises(ValueError, match="problem 'zdt9' must be one of"):
        expand(["zdt9"])


@pytest.mark.parametrize("name", expand(["fronts", "tuning-fronts"]))
def test_many_random_points_find_some_of_the_hypervolume_but_not_all(name):
    formula = FORMULAS[name]
    outcomes = formula.at(np.random.default_rng(1).random((1000, len(formula.box))))
    feasible = outcomes[np.all(excess(formula.limits, outcomes) <= 0, axis=1)]
    assert 0.005 < make(name, 0).regret(feasible[:, : formula.objectives]) < 0.95
