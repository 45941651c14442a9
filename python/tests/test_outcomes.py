import math
import pickle
import threading
from concurrent.futures import ThreadPoolExecutor
from types import MappingProxyType

import numpy as np
import pandas as pd
import pytest

import nninf

PARAMETERS = [{"name": name, "type": "real", "low": 0, "high": 1} for name in "xy"]
IMPURITY = [{"name": "impurity", "op": "<=", "value": 0.5}]
TRADE_OFF = {
    "objectives": [{"name": "yield", "goal": "maximize"}, {"name": "cost", "goal": "minimize"}],
    "outcome_constraints": IMPURITY,
    "parameters": PARAMETERS,
}
CONSTRAINED = TRADE_OFF | {"objectives": TRADE_OFF["objectives"][:1]}
POINT = {"x": 0.25, "y": 0.5}


def react(params):
    """The front is y = 0.7, from x = 0 to 0.5."""
    x, y = params["x"], params["y"]
    return {"yield": x - 4 * (y - 0.7) ** 2, "cost": x * x, "impurity": x}


def without_cost(params):
    return react(params) | {"cost": None}


@pytest.fixture
def opt():
    return nninf.Optimizer(TRADE_OFF)


def test_a_run_finds_the_feasible_front(opt):
    opt.run(react, 30)
    front = opt.pareto
    assert all(trial.values == react(trial.params) and trial.value is None for trial in front)
    assert all(trial.values["impurity"] <= 0.5 for trial in front)
    assert sum(abs(trial.params["y"] - 0.7) < 0.03 for trial in front) >= 10  # by chance, 1
    assert opt.nearest_to_feasible is None
    with pytest.raises(nninf.InvalidInputError, match="pareto"):
        _ = opt.best


@pytest.mark.parametrize("form", [dict, MappingProxyType, pd.Series])
def test_any_mapping_or_series_is_a_result(opt, form):
    values, errors = {"cost": np.float32(2), "yield": 1, "impurity": 0.25}, {"cost": 0.5}
    opt.tell(opt.ask(), form(values), form(errors))
    opt.add(POINT, form(values), form(errors))
    assert [(trial.values, trial.stderrs) for trial in opt.trials] == [(values, errors)] * 2
    assert list(opt.trials[0].values) == ["yield", "cost", "impurity"]


def test_one_objective_has_values_too(square):
    opt = nninf.Optimizer(square)
    trials = [
        opt.add(POINT, 2, 0.5),
        opt.add(POINT, {"loss": 2}, 0.5),
        opt.add(POINT, 2, {"loss": 0.5}),
        opt.add(POINT, pd.Series({"any label": 2}), 0.5),
    ]
    for trial in trials:
        assert (trial.value, trial.stderr, trial.values, trial.stderrs) == (
            2,
            0.5,
            {"loss": 2},
            {"loss": 0.5},
        )
    assert trials[0] == nninf.Trial(0, POINT, "complete", 2, 0.5)
    assert opt.pareto == [opt.best]


@pytest.mark.parametrize("failure", [math.nan, -math.inf, pd.NA, np.ma.masked])
def test_an_outcome_may_fail_or_come_later(opt, failure):
    trial, events = opt.ask(), []
    opt.subscribe(lambda event: events.append((event.kind, event.trial.values, event.trial.failed_outcomes)))
    opt.tell(trial, {"yield": 1, "cost": failure, "impurity": None}, {"cost": failure, "impurity": failure})
    opt.tell(trial, pd.Series({"impurity": 0}))
    assert events == [("told", {"yield": 1}, ["cost"]), ("told", {"yield": 1, "impurity": 0}, ["cost"])]
    opt.tell(trial, {"cost": 3})
    assert [(each.id, each.failed_outcomes) for each in opt.pareto] == [(trial.id, [])]
    assert opt.add(POINT, {"yield": failure, "cost": failure}).state == "failed"
    assert opt.add(POINT, failure).state == "failed"
    assert opt.add(POINT, {"yield": None}).state == "pending"


@pytest.mark.parametrize(
    ("result", "message"),
    [
        (({"yeild": 1},), "yeild"),
        ((1.5,), "bare number 1.5"),
        (({},), "a dict by outcome"),
        (([1, 2, 3],), "a dict by outcome"),
        ((np.ones(3),), "a dict by outcome"),
        (({"yield": 1}, 0.1), "stderr is 0.1, but must be a dict by outcome"),
        (({"yield": 1}, {"cots": 0.1}), "cots"),
        (({"yield": 1}, {"yield": -1}), "at least 0"),
        (({"yield": 1}, {"yield": math.nan}), r"stderr\['yield'\] is nan"),
        (({"yield": "failed"},), r"value\['yield'\] is 'failed'"),
        (({0: 1},), "a name in value is 0"),
        ((pd.Series([1, 2], ["cost", "cost"]),), "'cost' twice"),
    ],
)
def test_a_bad_result_is_refused_and_changes_nothing(opt, result, message):
    trial, before = opt.ask(), opt.save()
    with pytest.raises(nninf.InvalidInputError, match=message):
        opt.tell(trial, *result)
    with pytest.raises(nninf.InvalidInputError, match=message):
        opt.add(POINT, *result)
    assert opt.save() == before


@pytest.mark.parametrize(("space", "question"), [(CONSTRAINED, "best"), (TRADE_OFF, "pareto")])
def test_only_the_callers_own_question_warns_that_none_is_feasible(space, question):
    opt = nninf.Optimizer(space)
    target = 0 if question == "best" else None
    cost = {} if question == "best" else {"cost": 1}
    for budget in (2, 4):  # any warning here is an error
        opt.run(lambda p: {"yield": 1, "impurity": 1 + p["x"]} | cost, budget, target=target, progress=True)
    assert opt.nearest_to_feasible == min(opt.trials, key=lambda trial: trial.params["x"])
    with pytest.warns(nninf.OptimizerWarning, match="no trial is feasible yet") as caught:
        assert not getattr(opt, question)
    assert [warning.filename for warning in caught] == [__file__]
    assert opt.ask().id == 4


def test_questions_are_about_the_named_outcome(opt):
    opt.run(react, 20)
    for outcome, truth in react(POINT).items():
        assert opt.predict([POINT], outcome=outcome)[0] == pytest.approx([truth], abs=0.02)
        assert np.ravel(opt.intervals([POINT], outcome=outcome)) == pytest.approx([truth] * 2, abs=0.05)
        held_out = [(each.outcome, each.value) for each in opt.leave_one_out(outcome=outcome)]
        assert held_out == [(outcome, trial.values[outcome]) for trial in opt.trials]
    assert [next(iter(opt.importance(outcome=name))) for name in ("yield", "cost")] == ["y", "x"]
    assert opt.explain(POINT, outcome="yield") != opt.explain(POINT, outcome="cost")
    typo = opt.add(POINT, react(POINT) | {"cost": 625})
    assert [(each.id, each.outcome) for each in opt.suspects()] == [(typo.id, "cost")]
    for arguments, message in [
        ({}, "none is named"),
        ({"outcome": "cots"}, "cots"),
        ({"noise": "cost"}, "outcome="),
    ]:
        with pytest.raises(nninf.InvalidInputError, match=message):
            opt.predict([POINT], **arguments)


@pytest.mark.parametrize(
    "returned", [{"yield": 1.25, "cots": 2}, 1.25, (1.25, 2), {"yield": 1.25, "cost": "?"}]
)
@pytest.mark.parametrize("space", [TRADE_OFF, CONSTRAINED])
def test_a_refused_result_is_shown_and_its_trial_waits(space, returned):
    opt = nninf.Optimizer(space)
    with pytest.raises(nninf.InvalidInputError, match=r"Trial 0 gave .*1\.25.* and stays pending"):
        opt.run(lambda _: returned, 3)
    assert [trial.state for trial in opt.trials] == ["pending"]
    opt.run(without_cost, 1)
    assert [trial.state for trial in opt.trials] == ["complete"]


def test_every_refused_result_of_a_parallel_run_is_shown(opt):
    together = threading.Barrier(3)

    def misspelt(params):
        together.wait(10)
        return {"yeild": params["x"]}

    with (
        ThreadPoolExecutor(3) as pool,
        pytest.warns(nninf.OptimizerWarning) as caught,
        pytest.raises(nninf.InvalidInputError, match="yeild") as error,
    ):
        opt.run(misspelt, 9, executor=pool)
    shown = [str(error.value), *(str(warning.message) for warning in caught)]
    assert [sum(repr(trial.params["x"]) in text for text in shown) for trial in opt.pending] == [1, 1, 1]


def test_a_run_records_failures_with_their_cause(opt):
    results = iter([math.nan, {"yield": math.inf, "cost": math.nan}, {"yield": 1, "cost": math.nan}])
    opt.run(lambda _: next(results), 3)
    assert [trial.state for trial in opt.trials] == ["failed", "failed", "complete"]
    assert "'yield': inf" in opt.trials[1].failure


def test_a_runs_target_needs_one_objective_and_a_feasible_trial(opt):
    with pytest.raises(nninf.InvalidInputError, match="several objectives"):
        opt.run(react, 5, target=1)
    results = iter([{"yield": 9, "impurity": 1}, {"yield": 1, "impurity": 0}, {"yield": 5, "impurity": 0}])
    constrained = nninf.Optimizer(CONSTRAINED)
    constrained.run(lambda _: next(results), 9, target=5)
    assert constrained.best.id == 2
    acidity = iter([6, 9, 7.45])
    aimed = nninf.Optimizer({"objectives": [{"name": "pH", "target": 7.4}], "parameters": PARAMETERS})
    aimed.run(lambda _: next(acidity), 9, target=7.3)
    assert aimed.best.value == 7.45


def test_progress_shows_the_size_of_the_front(opt, capsys):
    opt.run(react, 8, progress=True)
    last = capsys.readouterr().err.split("\r")[-1]
    assert "8/8" in last
    assert f"pareto={len(opt.pareto)}" in last


def test_tables_studies_and_pickles_keep_every_outcome(tmp_path):
    with nninf.Optimizer(TRADE_OFF, study=tmp_path / "study") as opt:
        opt.add(POINT, {"yield": 1, "cost": 2, "impurity": 0}, {"cost": 0.5})
        opt.add(POINT, {"yield": 3, "cost": math.nan})
        trials, frame, copy = opt.trials, opt.to_dataframe(), pickle.loads(pickle.dumps(opt))
        (tmp_path / "table.csv").write_text(opt.to_csv())
    from_table = nninf.Optimizer(TRADE_OFF)
    from_table.add_csv(tmp_path / "table.csv")
    with nninf.Optimizer(study=tmp_path / "study") as reopened:
        assert reopened.trials == copy.trials == from_table.trials == trials
    assert frame.fillna(-1).drop(columns=["x", "y"]).to_dict("list") == {
        "yield": [1, 3],
        "cost": [2, -1],
        "impurity": [0, -1],
        "cost_stderr": [0.5, -1],
        "state": ["complete"] * 2,
        "failed_outcomes": [[], ["cost"]],
    }


@pytest.mark.parametrize("option", [{"goal": "maximize"}, {"pretrain": [(POINT, 1)]}])
def test_options_for_one_objective_are_refused(option):
    with pytest.raises(nninf.InvalidInputError, match=next(iter(option))):
        nninf.Optimizer(TRADE_OFF, **option)
