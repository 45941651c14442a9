import statistics

import numpy as np
import pandas
import pytest

import nninf

NAMES = ["a", "b", "c", "d"]
SETTINGS = [{"name": name, "type": "real", "low": 0, "high": 1} for name in NAMES]
SPACE = {"parameters": SETTINGS}
SEEDS = range(5)


def well(params, shift=0.0):
    offsets = np.array([params[name] for name in NAMES]) - [0.25, 0.7, 0.6, 0.35] + shift
    return float(1 - np.exp(-4 * offsets @ offsets))


def campaign(function, seed, rows=50):
    points = [
        dict(zip(NAMES, x, strict=True)) for x in np.random.default_rng(seed).random((rows, 4)).tolist()
    ]
    return [(point, function(point)) for point in points]


def related(seed):
    return {
        "north": campaign(lambda p: 3 + well(p, 0.03), seed),
        "south": campaign(lambda p: 100 * well(p, -0.03), seed + 100),
        "west": campaign(lambda p: well(p) / 50 - 7, seed + 200),
    }


def after(budget, seed, pretrain):
    optimizer = nninf.Optimizer(SPACE, seed, pretrain=pretrain)
    optimizer.run(well, budget)
    return optimizer


def test_three_campaigns_in_their_own_units_are_no_worse_than_one():
    def regret(choose):
        return statistics.median(after(8, seed, choose(related(seed))).best.value for seed in SEEDS)

    three = regret(lambda campaigns: campaigns)
    assert three <= regret(lambda campaigns: campaigns["north"]) + 0.005
    assert three < 0.2 * regret(lambda _: None)


@pytest.mark.parametrize("seed", range(3))
def test_the_results_decide_how_far_each_campaign_is_trusted(seed):
    rng = np.random.default_rng(seed)
    campaigns = {
        "related": campaign(well, seed),
        "reversed": campaign(lambda p: -well(p), seed + 1),
        "noise": campaign(lambda _: rng.normal(), seed + 2),
    }
    with pytest.warns(nninf.OptimizerWarning, match='"noise".*no pattern'):
        optimizer = nninf.Optimizer(SPACE, seed, pretrain=campaigns)
    assert [source.tested for source in optimizer.sources()] == [False, False, True]
    for params, value in campaign(well, seed + 3, 15):
        optimizer.add(params, value)
    trust = {source.name: source.trust for source in optimizer.sources()}
    assert trust["related"] > 0.7
    assert trust["reversed"] < -0.7
    assert trust["noise"] == 0


def test_explain_names_the_rows_of_named_campaigns_only():
    campaigns = related(0)
    optimizer = nninf.Optimizer(SPACE, pretrain=campaigns)
    first = optimizer.ask()
    strongest = optimizer.explain(first.params)[0]
    assert (strongest.trial.params, strongest.trial.value) == campaigns[strongest.campaign][
        strongest.trial.id
    ]
    optimizer.run(well, 6)
    influences = nninf.Optimizer.load(optimizer.save()).explain(dict.fromkeys(NAMES, 0.9))
    assert {each.campaign for each in influences} == {None, *campaigns}
    assert [abs(each.influence) for each in influences] == sorted(
        (abs(e.influence) for e in influences), reverse=True
    )
    assert len(after(6, 0, campaigns["north"]).explain(first.params)) == 6


def test_a_table_may_lack_a_setting_and_have_blank_rows():
    frame = pandas.DataFrame([p | {"value": v} for p, v in campaign(lambda p: well(p | {"d": 0.35}), 0)])
    frame.loc[0] = np.nan
    optimizer = nninf.Optimizer(SPACE, pretrain={"partial": frame.drop(columns="d")})
    first = optimizer.ask().params
    assert well(first | {"d": 0.35}) < 0.1
    row = optimizer.explain(first)[0].trial
    assert frame.iloc[row.id]["value"] == row.value


def test_campaigns_guide_a_batch_with_several_outcomes_and_a_constraint():
    space = SPACE | {
        "objectives": [{"name": "loss"}, {"name": "gain", "goal": "maximize"}],
        "outcome_constraints": [{"name": "heat", "op": "<=", "value": 0.8}],
    }

    def measure(params):
        return {"loss": well(params), "gain": -well(params, 0.1), "heat": params["a"]}

    def typical_loss(seed, pretrain):
        optimizer = nninf.Optimizer(space, seed, pretrain=pretrain)
        for trial in optimizer.ask(4):
            optimizer.tell(trial, measure(trial.params))
        return statistics.fmean(well(trial.params) for trial in optimizer.trials + optimizer.ask(4))

    def earlier(seed):
        return {"all": campaign(measure, seed), "one": campaign(lambda p: {"loss": 9 * well(p)}, seed + 50)}

    assert sum(typical_loss(s, earlier(s)) for s in SEEDS) < 0.7 * sum(typical_loss(s, None) for s in SEEDS)


def test_ratings_guide_comparisons():
    space = SPACE | {"objectives": [{"name": "liking", "compared": True}]}

    def regret(seed, pretrain):
        optimizer = nninf.Optimizer(space, seed, pretrain=pretrain)
        for _ in range(4):
            optimizer.prefer(*sorted(optimizer.ask(2), key=lambda trial: well(trial.params)))
        return well(optimizer.best.params)

    warm = [regret(seed, {"panel": campaign(lambda p: -well(p), seed)}) for seed in SEEDS]
    assert statistics.median(warm) < 0.4 * statistics.median(regret(seed, None) for seed in SEEDS)


def test_a_new_label_borrows_from_the_others_whatever_their_scales():
    space = {"parameters": [*SETTINGS, {"name": "site", "type": "choice", "values": [*related(0), "new"]}]}
    regrets = []
    for seed in SEEDS:
        optimizer = nninf.Optimizer(space, seed)
        for site, rows in related(seed).items():
            optimizer.add(pandas.DataFrame([p | {"site": site, "value": v} for p, v in rows]))
        optimizer.run(well, 156, fixed={"site": "new"})
        regrets.append(min(trial.value for trial in optimizer.trials[150:]))
    assert statistics.median(regrets) < 0.05
    assert [s.name for s in optimizer.sources(fixed={"site": "new"})] == [
        "site north",
        "site south",
        "site west",
    ]
    assert nninf.Optimizer.load(optimizer.save()).ask(fixed={"site": "new"}) == optimizer.ask(
        fixed={"site": "new"}
    )


@pytest.mark.parametrize(
    ("pretrain", "message"),
    [
        ({"x": [({"other": 1}, 2)]}, '"x": its rows have none of the space'),
        ({"x": [({"a": "hot"}, 2)]}, '"x": row 1: "a" must be a number'),
        ({"x": [({"a": 0}, {"yield": 2})]}, '"x": row 1: .*"yield"'),
        ({"": []}, "name of its own"),
        ({3: []}, "a name in pretrain"),
        ({"x": 3}, r"pretrain\['x'\]"),
    ],
)
def test_a_bad_campaign_is_refused_by_name(pretrain, message):
    with pytest.raises(nninf.InvalidInputError, match=message):
        nninf.Optimizer(SPACE, pretrain=pretrain)
