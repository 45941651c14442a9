"""Formulas as constraints and as outcomes. Python's own arithmetic is the independent evaluator."""

import math
import random
import re
from types import SimpleNamespace

import numpy as np
import pytest

import nninf

FUNCTIONS = {"min": min, "max": max, "abs": abs, "sqrt": math.sqrt, "exp": math.exp, "log": math.log}
PRICES = {"A": 3, "B": 11, "C": 0.5}
LIGAND = {
    "name": "ligand",
    "type": "choice",
    "values": list(PRICES),
    "properties": {"price": [*PRICES.values()]},
}
REACTION = [
    {"name": "loading", "type": "real", "low": 0.5, "high": 5},
    {"name": "hours", "type": "real", "low": 1, "high": 24},
    LIGAND,
]
COST = {"name": "cost", "formula": "0.4 * hours + loading * ligand.price"}


def evaluated(formula, params):
    names = {"extra": 0, **params, "ligand": SimpleNamespace(price=PRICES.get(params.get("ligand")))}
    try:
        value = eval(formula.replace("^", "**"), dict(FUNCTIONS), names)
    except (ArithmeticError, ValueError, TypeError):
        return math.nan
    return math.nan if isinstance(value, complex) else value


def random_parameters(rng):
    kinds = [
        {"type": "real", "low": -3, "high": 4},
        {"type": "real", "low": 0.01, "high": 50, "log": True},
        {"type": "real", "low": 0.5, "high": 6, "step": 0.25},
        {"type": "integer", "low": 1, "high": 30},
        {"type": "ordinal", "values": [0.1, 1, 2.5, 7]},
    ]
    extra = {"name": "extra", "type": "real", "low": 1, "high": 3, "when": {"ligand": ["A", "B"]}}
    return [*({"name": name} | rng.choice(kinds) for name in "abc"), LIGAND, extra]


def random_formula(rng, depth=3):
    if depth == 0:
        return rng.choice(["a", "b", "c", "a", "b", "extra", "ligand.price", "2", "0.75", "1.5e0"])
    left, right = random_formula(rng, depth - 1), random_formula(rng, rng.randrange(depth))
    forms = [
        "{} + {}",
        "{} - {}",
        "{} * {}",
        "({}) * ({})",
        "{} / ({})",
        "-{} - -{}",
        "({}) ^ 2 + {}",
        "min({}, {})",
        "max({}, {}, 1)",
        "abs({}) ^ 0.5 * {}",
        "sqrt({}) + {}",
        "log({}) - {}",
        "exp(-abs({})) * {}",
        "2 ^ -abs({}) / {}",
    ]
    return rng.choice(forms).format(left, right)


def random_case(seed):
    """A space, a formula, and its values at random points, of which most are defined."""
    rng = random.Random(seed)
    parameters = random_parameters(rng)
    points = [trial.params for trial in nninf.Optimizer({"parameters": parameters}, seed, "random").ask(60)]
    while True:
        formula = random_formula(rng)
        values = sorted(value for params in points if math.isfinite(value := evaluated(formula, params)))
        if len(set(values)) > 30:
            return parameters, formula, values


@pytest.mark.parametrize("seed", range(40))
def test_every_suggestion_keeps_a_random_formula(seed):
    parameters, formula, values = random_case(seed)
    low, high = values[len(values) // 3], values[len(values) // 2]
    optimizer = nninf.Optimizer(
        {"parameters": parameters, "constraints": [{"formula": f"{low} <= {formula} <= {high}"}]}, seed
    )
    for count in (6, 2, 1, 1, 1, 1):
        for trial in optimizer.ask(count):
            assert low - 1e-13 * abs(low) <= evaluated(formula, trial.params) <= high + 1e-13 * abs(high), (
                formula
            )
            optimizer.tell(trial, trial.params["a"] - trial.params["b"])  # which presses on the rule


@pytest.mark.parametrize("seed", range(100, 130))
def test_a_computed_outcome_is_its_random_formula(seed):
    parameters, formula, _ = random_case(seed)
    optimizer = nninf.Optimizer(
        {"objectives": [{"name": "y"}, {"name": "z", "formula": formula}], "parameters": parameters}, seed
    )
    optimizer.run(lambda params: params["a"], 8)
    expected = [evaluated(formula, trial.params) for trial in optimizer.trials]
    assert [trial.values["z"] for trial in optimizer.trials] == pytest.approx(expected, rel=1e-12, abs=1e-12)
    mean, sigma = optimizer.predict([trial.params for trial in optimizer.trials], outcome="z")
    assert mean == pytest.approx(expected, rel=1e-6, abs=1e-9)
    assert not sigma.any()


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("loading * <= 20", "character 11, it has .*but needs a number"),
        ("loading * hour <= 20", 'character 11, "hour" must be a parameter'),
        ("2 loading <= 20", "character 3, .*needs an operator"),
        ("(loading * hours <= 20", "character 18, .*needs an operator or \\)"),
        ("loading * hours", "character 16, it ends, but needs <="),
        ("ligand <= 2", "has labels"),
        ("ligand.cost <= 2", 'character 8, "cost" must be one of the properties'),
        ("sin(hours) <= 2", "must be min, max"),
        ("min(hours) <= 2", "a second value"),
        ("`hours <= 2", "to close the name"),
        ("1e999 * hours <= 2", "finite number"),
        ("1 <= 2", "names a parameter"),
        ("(" * 40 + "hours" + ")" * 40 + " <= 2", "nested over 32"),
        ("hours" + " + 1" * 600 + " <= 2", "at most 2000 bytes"),
        ("loading * hours <= 0.4", "no point"),
        ("sqrt(-hours) <= 1", "no point"),
        ("ligand.price * loading > 55", "no point"),
    ],
)
def test_a_bad_formula_is_refused_with_its_place(formula, message):
    with pytest.raises(nninf.InvalidInputError, match=message) as caught:
        nninf.Optimizer({"parameters": REACTION, "constraints": [{"formula": formula}]})
    assert caught.value.diagnostic.field.startswith("constraints")


def test_backticks_hold_any_name_and_an_equality_is_met():
    parameters = [{"name": name, "type": "real", "low": 1, "high": 9} for name in ("a `b` (°C)", "größe")]
    optimizer = nninf.Optimizer(
        {"parameters": parameters, "constraints": [{"formula": "`a ``b`` (°C)` × größe == 12"}]}
    )
    optimizer.run(lambda params: abs(params["größe"] - 3), 20)
    assert [math.prod(trial.params.values()) for trial in optimizer.trials] == pytest.approx([12] * 20)
    assert optimizer.best.value < 0.05


def test_a_strict_rule_leaves_out_its_edge():
    parameters = [{"name": name, "type": "integer", "low": 1, "high": 3} for name in "ab"]
    optimizer = nninf.Optimizer({"parameters": parameters, "constraints": [{"formula": "a < b"}]})
    assert sorted(tuple(trial.params.values()) for trial in optimizer.ask(9)) == [(1, 2), (1, 3), (2, 3)]


def test_candidates_that_break_a_formula_are_passed_over():
    optimizer = nninf.Optimizer(
        {"parameters": REACTION, "constraints": [{"formula": "loading * hours <= 20"}]}
    )
    rows = [{"loading": 2, "hours": hours, "ligand": "A"} for hours in (5, 10, 10.01, 20)]
    with pytest.warns(nninf.OptimizerWarning, match="2 of them"):
        assert sorted(trial.params["hours"] for trial in optimizer.ask(4, candidates=rows)) == [5, 10]


@pytest.mark.parametrize("seed", range(4))
def test_the_search_closes_in_on_a_curved_edge(seed):
    optimizer = nninf.Optimizer(
        {"parameters": REACTION[:2], "constraints": [{"formula": "loading * hours <= 20"}]}, seed
    )
    optimizer.run(lambda params: 1 / params["loading"] + 5 / params["hours"], 25)  # 1 at best
    assert optimizer.best.value < 1.001


def conversion(params):
    return 100 * (1 - math.exp(-params["loading"] * params["hours"] / 10))


@pytest.mark.parametrize("seed", range(3))
def test_a_computed_cost_is_minimised_under_a_measured_limit(seed):
    limit = {"name": "yield", "op": ">=", "value": 90}
    optimizer = nninf.Optimizer(
        {"objectives": [COST], "outcome_constraints": [limit], "parameters": REACTION}, seed
    )
    optimizer.run(conversion, 30)
    assert optimizer.best.value < 1.03 * 2 * math.sqrt(0.2 * 10 * math.log(10)) + 0.05
    assert nninf.Optimizer.load(optimizer.save()).trials == optimizer.trials


def costed(**more):
    return {"objectives": [{"name": "yield", "goal": "maximize"}, COST], "parameters": REACTION} | more


def test_a_limit_on_a_computed_outcome_binds_every_suggestion():
    optimizer = nninf.Optimizer(costed(outcome_constraints=[{"name": "cost", "op": "<=", "value": 6}]))
    optimizer.run(conversion, 15)
    assert max(trial.values["cost"] for trial in optimizer.trials) <= 6


def test_a_computed_outcome_is_never_told_but_a_copied_trial_may_repeat_it():
    optimizer = nninf.Optimizer(costed())
    trial = optimizer.ask()
    for told in ({"yield": 50, "cost": 1}, {"cost": evaluated(COST["formula"], trial.params)}):
        with pytest.raises(nninf.InvalidInputError, match="has a formula"):
            optimizer.tell(trial, told)
    assert optimizer.pending == [trial]
    optimizer.tell(trial, 50)
    told = optimizer.trials[0]
    assert nninf.Optimizer(costed()).add(told.params, told.values).values == told.values


def test_a_new_price_reprices_the_results_also_in_a_reopened_study_and_a_table(tmp_path):
    optimizer = nninf.Optimizer(costed())
    optimizer.add({"loading": 2, "hours": 10, "ligand": "A"}, 80)
    optimizer.change_space(costed(parameters=[*REACTION[:2], LIGAND | {"properties": {"price": [5, 11, 1]}}]))
    (tmp_path / "table.csv").write_text(optimizer.to_csv())
    from_table, from_frame = nninf.Optimizer(optimizer.space), nninf.Optimizer(optimizer.space)
    from_table.add_csv(tmp_path / "table.csv")
    from_frame.add(optimizer.to_dataframe())
    for study in (optimizer, nninf.Optimizer.load(optimizer.save()), from_table, from_frame):
        assert study.trials[0].values == {"yield": 80, "cost": 14}


def test_a_computed_outcome_goes_with_blocks_fidelities_and_campaigns():
    scale = {
        "name": "scale",
        "type": "choice",
        "values": ["well", "flask"],
        "role": "fidelity",
        "target": "flask",
        "costs": [0.2, 1],
    }
    plate = {"name": "plate", "type": "choice", "role": "block"}
    earlier = [(trial.params, conversion(trial.params)) for trial in nninf.Optimizer(costed()).ask(20)]
    optimizer = nninf.Optimizer(costed(parameters=[*REACTION, scale, plate]), pretrain={"old": earlier})
    for day in "abcd":
        for trial in optimizer.ask(6, fixed={"plate": day}):
            optimizer.tell(trial, conversion(trial.params) + ord(day))
    assert {source.outcome for source in optimizer.sources()} == {"yield"}
    advice = optimizer.recommend()
    assert advice.expected["cost"] == pytest.approx(evaluated(COST["formula"], advice.params))
    assert re.search("computed as", optimizer.report())


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"objectives": [COST]}, "at least one must be measured"),
        ({"objectives": [{"name": "y"}, COST | {"noisy": True}]}, "since the outcome is computed"),
        ({"objectives": [{"name": "y", "weight": 0}]}, "weight is 0, but must be above 0"),
        ({"parameters": [*REACTION[:2], LIGAND | {"properties": {"price": [1]}}]}, "one for each value"),
        ({"parameters": [*REACTION[:2], LIGAND | {"tolerance": 1}]}, "takes a tolerance"),
        ({"parameters": [REACTION[0] | {"tolerance": -1}, *REACTION[1:]]}, "tolerance is -1"),
    ],
)
def test_bad_keys_are_refused(change, message):
    with pytest.raises(nninf.InvalidInputError, match=message):
        nninf.Optimizer(costed() | change)


def test_a_linear_formula_is_a_mixture():
    parts = [{"name": name, "type": "real", "low": 0, "high": 100} for name in "abc"]
    optimizer = nninf.Optimizer(
        {"parameters": parts, "constraints": [{"formula": "a + b == 100 - c"}]}, method="random"
    )
    shares = np.array([list(trial.params.values()) for trial in optimizer.ask(400)])
    assert shares.sum(axis=1) == pytest.approx(100)
    assert (shares > 50).mean() == pytest.approx(0.25, abs=0.04)  # as on a uniform simplex
    assert optimizer.space["constraints"] == [{"formula": "a + b == 100 - c"}]
