"""Fidelities, blocks, guesses and the budget."""

import statistics
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import nninf

NAMES = ["a", "b", "c", "d", "e"]
SETTINGS = [{"name": name, "type": "real", "low": 0, "high": 1} for name in NAMES]
BEST = [0.25, 0.7, 0.6, 0.35, 0.8]
SCALE = {
    "name": "scale",
    "type": "choice",
    "values": ["well", "flask"],
    "role": "fidelity",
    "target": "flask",
    "costs": [0.1, 1],
}
PLATE = {"name": "plate", "type": "choice", "values": ["P1"], "role": "block"}
SEEDS = range(5)


def space(*more, noisy=False):
    return {"objectives": [{"noisy": noisy}], "parameters": [*SETTINGS, *more]}


def well(params):
    offsets = np.array([params[name] for name in NAMES]) - BEST
    return float(1 - np.exp(-3 * offsets @ offsets))


def screened(params):
    """The cheap results are in other units, and all look better than any real one."""
    return well(params) if params["scale"] == "flask" else 5 * well(params) - 20


def ran(described, function, budget, seed=0, **options):
    optimizer = nninf.Optimizer(described, seed)
    optimizer.run(function, budget, **options)
    return optimizer


def test_a_good_proxy_saves_costly_experiments():
    studies = [ran(space(SCALE), screened, 12, seed) for seed in SEEDS]
    alone = statistics.median(ran(space(), well, 12, seed).best.value for seed in SEEDS)
    assert statistics.median(study.best.value for study in studies) < 0.3 * alone
    for study in studies:
        assert study.best.params["scale"] == study.trials[-1].params["scale"] == "flask"
        assert 11 < study.spent <= 12
        (source,) = study.sources()
        assert (source.kind, source.name, source.parameter) == ("fidelity", "well", "scale")
    assert statistics.median(study.sources()[0].trust for study in studies) > 0.8


def test_a_useless_proxy_is_soon_dropped():
    def spent_on_it(seed):
        rng = np.random.default_rng(seed)
        study = ran(space(SCALE), lambda p: well(p) if p["scale"] == "flask" else rng.normal(), 20, seed)
        return sum(study.cost(trial.params) for trial in study.trials if trial.params["scale"] == "well")

    assert statistics.median(map(spent_on_it, SEEDS)) <= 2.5


def test_cheap_results_are_never_the_best_and_are_predicted_in_their_own_units():
    optimizer, improved = nninf.Optimizer(space(SCALE)), []
    optimizer.subscribe(lambda event: improved.append(event.kind == "improved"))
    optimizer.run(screened, 2.5, fixed={"scale": "well"})
    assert (len(optimizer.trials), optimizer.best, optimizer.pareto) == (25, None, [])
    assert not optimizer.has_reached(0)
    assert not any(improved)
    point = dict(zip(NAMES, BEST, strict=True))
    with pytest.raises(nninf.InvalidInputError, match="at the target"):
        optimizer.predict([point])
    optimizer.run(screened, 9)
    means, _ = optimizer.predict([point | {"scale": "well"}, point])
    assert means == pytest.approx([-20, 0], abs=0.5)
    assert {each.trial.params["scale"] for each in optimizer.explain(point)} == {"well", "flask"}


def test_candidates_may_leave_the_fidelity_out_or_give_it():
    rows = [dict(zip(NAMES, x, strict=True)) for x in np.random.default_rng(0).random((4, 5)).tolist()]
    for candidates, count in [(rows, 8), ([row | {"scale": "flask"} for row in rows], 4)]:
        optimizer = nninf.Optimizer(space(SCALE))
        for _ in range(count):
            trial = optimizer.ask(candidates=candidates)
            optimizer.tell(trial, screened(trial.params))
        with pytest.raises(nninf.ExhaustedError):
            optimizer.ask(candidates=candidates)
        assert well(optimizer.best.params) == min(map(well, rows))


def test_a_batch_keeps_within_its_cost_and_leaves_enough_for_the_target():
    optimizer = nninf.Optimizer(space(SCALE))
    assert [trial.params["scale"] for trial in optimizer.ask(12, remaining=1.35)] == ["well"] * 3
    assert optimizer.ask(remaining=1).params["scale"] == "flask"
    with pytest.warns(nninf.OptimizerWarning, match="no experiment at the target"):
        optimizer.ask(remaining=0.5)
    with pytest.raises(nninf.ExhaustedError, match="pays for no experiment"):
        optimizer.ask(remaining=0.05)
    with ThreadPoolExecutor(3) as executor:
        assert 7 < ran(space(SCALE), screened, 8, executor=executor).spent <= 8


@pytest.mark.parametrize("described", [space(SCALE), space(noisy=True)])
def test_a_study_resumed_with_the_same_budget_repeats_its_trials(described):
    optimizer, texts = nninf.Optimizer(described), []
    optimizer.subscribe(lambda event: texts.append(optimizer.save()))
    optimizer.run(well, 14)
    resumed = nninf.Optimizer.load(texts[len(texts) // 2])
    resumed.run(well, 14)
    assert resumed.trials == optimizer.trials


def test_a_front_is_screened_too():
    described = {"objectives": [{"name": "one"}, {"name": "two"}], "parameters": [*SETTINGS, SCALE]}
    study = ran(described, lambda p: {"one": screened(p), "two": screened(p | {"a": 1 - p["a"]})}, 10)
    assert {trial.params["scale"] for trial in study.pareto} == {"flask"}
    assert any(trial.reason == "screening" for trial in study.trials)


@pytest.mark.parametrize("noisy", [False, True])
def test_a_plate_that_reads_low_is_taken_out_of_best(noisy):
    regrets = []
    for seed in SEEDS:
        optimizer, rng = nninf.Optimizer(space(PLATE, noisy=noisy), seed), np.random.default_rng(seed)
        for plate, offset in {"P1": -1.5, "new": 0, "newer": 1, "last": 0.5}.items():
            for trial in optimizer.ask(10, fixed={"plate": plate}):
                optimizer.tell(trial, well(trial.params) + rng.normal(offset, 0.03 * noisy))
        regrets.append(well(optimizer.best.params))
        assert [source.offset for source in optimizer.sources()] == pytest.approx([-1.5, 0, 1, 0.5], abs=0.25)
        assert not optimizer.suspects()
    assert statistics.median(regrets) < 0.08
    assert "plate" not in optimizer.ask().params
    assert "plate" not in optimizer.importance()
    copy = nninf.Optimizer(optimizer.space)
    copy.add(optimizer.to_dataframe())
    assert [trial.params for trial in copy.trials] == [trial.params for trial in optimizer.trials]


def test_a_plate_explains_results_a_little_past_the_range():
    optimizer = nninf.Optimizer(space(PLATE) | {"objectives": [{"range": [0, 1]}]})
    for plate, offset in {"P1": 0.3, "P2": -0.02, "P3": 0.3}.items():
        for row in np.random.default_rng(len(optimizer.trials)).random((12, 5)).tolist():
            params = dict(zip(NAMES, row, strict=True))
            optimizer.add(params | {"plate": plate}, 0.6 * well(params) + offset)
    with pytest.warns(nninf.OptimizerWarning, match="outside its range"):
        optimizer.add(dict(zip(NAMES, BEST, strict=True)) | {"plate": "P2"}, -0.02)
    assert not optimizer.suspects()


@pytest.mark.parametrize("seed", range(3))
def test_a_block_does_not_hide_a_typo(seed):
    optimizer = nninf.Optimizer(space(PLATE))
    for k, row in enumerate(np.random.default_rng(seed).random((28, 5)).tolist()):
        value = round(50 + 10 * sum(row) + 5 * row[0] ** 2, 2)
        optimizer.add(
            dict(zip(NAMES, row, strict=True)) | {"plate": f"day {k // 4}"}, value / (10 if k == 5 else 1)
        )
    assert [suspect.id for suspect in optimizer.suspects()] == [5]


def test_a_typo_stays_suspect_when_a_new_block_reads_far_higher():
    def suspects(seed):
        optimizer = nninf.Optimizer(space(PLATE) | {"objectives": [{"goal": "maximize", "noisy": True}]})
        for k, row in enumerate(np.random.default_rng(seed).random((25, 5)).tolist()):
            value = round(20 + 60 * row[0] * (1 - row[1] / 2) + 10 * row[2] + 40 * (k == 24), 2)
            optimizer.add(
                dict(zip(NAMES, row, strict=True)) | {"plate": f"day {k // 4}"}, value / (10 if k == 5 else 1)
            )
        return [suspect.id for suspect in optimizer.suspects()]

    assert sum(suspects(seed) == [5] for seed in range(20)) > 10


def test_drift_is_taken_out_only_where_the_results_show_it():
    def drifts(seed, slope):
        rng, optimizer = (
            np.random.default_rng(seed),
            nninf.Optimizer(space(noisy=True) | {"parameters": SETTINGS[:2]}, seed),
        )
        for step in range(60):
            trial = optimizer.ask()
            optimizer.tell(
                trial,
                rng.normal(trial.params["a"] ** 2 + (trial.params["b"] - 0.5) ** 2 + slope * step, 0.03),
            )
        return [source.offset for source in optimizer.sources()]

    assert not any(drifts(seed, 0) for seed in SEEDS)
    assert [drift for seed in SEEDS for drift in drifts(seed, 0.005)] == pytest.approx([0.3] * 5, abs=0.12)


def test_a_table_that_is_sorted_by_its_results_shows_no_drift():
    rng, optimizer = np.random.default_rng(0), nninf.Optimizer(space(noisy=True))
    rows = [(p := dict(zip(NAMES, x, strict=True)), rng.normal(well(p), 0.2)) for x in rng.random((60, 5))]
    for params, value in sorted(rows, key=lambda row: row[1]):
        optimizer.add(params, value)
    assert optimizer.sources() == []


def guessed(values):
    return {
        "parameters": [each | {"guess": v} for each, v in zip(SETTINGS, values, strict=False)]
        + SETTINGS[len(values) :]
    }


def test_a_guess_is_tried_first_steers_the_first_trials_and_fades():
    def regrets(described, budget):
        return np.array([[t.value for t in ran(described, well, budget, seed).trials] for seed in SEEDS])

    first = nninf.Optimizer(guessed([0.3, 0.65, 0.6])).ask()
    assert ([first.params[name] for name in "abc"], first.reason) == ([0.3, 0.65, 0.6], "near the guess")
    good, none = (
        np.minimum.accumulate(regrets(each, 12), axis=1) for each in (guessed([0.3, 0.65, 0.6]), space())
    )
    assert good.mean() < 0.7 * none.mean()
    assert np.median(regrets(guessed([0.95, 0.05, 0.05]), 60).min(axis=1)) < 0.01


@pytest.mark.parametrize(
    ("parameter", "field", "message"),
    [
        ({k: v for k, v in SCALE.items() if k != "target"}, "target", "target is missing"),
        (SCALE | {"target": "vat"}, "target", '"vat", but must be one of its values'),
        (SCALE | {"costs": [0, 1]}, "costs", "0, but must be positive"),
        (SCALE | {"costs": [1]}, "costs", "one for each value"),
        ({k: v for k, v in SCALE.items() if k != "costs"}, "costs", "costs is missing"),
        (
            {"name": "n", "type": "integer", "low": 0, "high": 9, "role": "fidelity", "target": 9},
            "low",
            "above 0",
        ),
        (
            {"name": "t", "type": "real", "low": 40, "high": 120, "guess": 130},
            "guess",
            "130, but must be from 40 to 120",
        ),
        ({"name": "s", "type": "choice", "values": ["THF"], "guess": "DMF"}, "guess", "one of its values"),
        ({"name": "s", "type": "choice", "values": ["THF"], "target": "THF"}, "target", "only a fidelity"),
        (PLATE | {"guess": "P1"}, "guess", "takes no guess"),
        (PLATE | {"role": "tray"}, "role", "block"),
    ],
)
def test_a_bad_role_or_guess_is_refused_by_name(parameter, field, message):
    with pytest.raises(nninf.InvalidInputError, match=message) as caught:
        nninf.Optimizer(space(parameter))
    assert caught.value.diagnostic.field == f"parameters[5].{field}"


def test_bad_calls_change_nothing():
    optimizer = ran(space(SCALE), screened, 2)
    before = optimizer.save()
    for call, message in [
        (lambda: optimizer.ask(remaining=0), "remaining: it is 0"),
        (lambda: optimizer.add(dict.fromkeys(NAMES, 0.5), 1), '"scale" is missing'),
        (lambda: optimizer.change_space(space()), "must keep the study's"),
        (lambda: nninf.Optimizer(space()).ask(12, remaining=5), "at least 12"),
    ]:
        with pytest.raises(nninf.InvalidInputError, match=message):
            call()
    assert optimizer.save() == before
