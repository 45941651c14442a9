import csv
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from bench import ROOT
from bench.campaign import Run, run_campaign
from bench.encoding import UnitCube
from bench.plan import Plan
from bench.spaces import conditions, contexts, database, widening
from bench.spaces.campaign import run_contexts
from bench.spaces.parts import choice, is_active
from bench.spaces.plan import BOTORCH, NEW_STUDY, NNINF, PEERS, RANDOM_GIVEN, SpacePlan
from bench.spaces.problems import REPORTED, make
from bench.spaces.scores import MEASURES, ratio, trials_to_target
from bench.spaces.searchers import RandomGiven
from bench.store import Store


def draws(space, count, fixed=()):
    parameters = [
        p | choice(p["name"], [False, True]) if p["type"] == "boolean" else p for p in space["parameters"]
    ]
    cube = UnitCube({"parameters": parameters})
    for point in np.random.default_rng(0).random((count, cube.dimension)):
        drawn, params = cube.decode(point) | dict(fixed), {}
        for parameter in parameters:
            if is_active(parameter, params):
                params[parameter["name"]] = drawn[parameter["name"]]
        yield params


def descend(problem, space, fixed=()):
    """The least value from a compass search over the reals, from each branch's best draw."""
    ranges = {p["name"]: (p["low"], p["high"]) for p in space["parameters"] if p["type"] == "real"}
    starts = {}
    for params in sorted(draws(space, 300, fixed), key=problem.function):
        starts.setdefault(tuple(value for name, value in params.items() if name not in ranges), params)
    ends = []
    for params in starts.values():
        free = [name for name in params if name in ranges and name not in dict(fixed)]
        for step, name in product(np.geomspace(0.2, 0.002, 25), free):
            low, high = ranges[name]
            moved = [params | {name: min(max(params[name] + d, low), high)} for d in (-step, 0, step)]
            params = min(moved, key=problem.function)
        ends.append(problem.function(params))
    return min(ends)


@pytest.mark.parametrize("name", contexts.REPORTED)
def test_a_context_has_its_own_least_value(name):
    problem = make(name, 1)
    for params in draws(problem.space, 2):
        context = {key: params[key] for key in problem.context}
        assert descend(problem, problem.space, context) == pytest.approx(problem.least(context), abs=0.005)


@pytest.mark.parametrize("name", conditions.REPORTED)
def test_a_conditional_formula_has_minimum_zero(name):
    problem = make(name, 1)
    assert descend(problem, problem.space) == pytest.approx(0, abs=0.005)


@pytest.mark.parametrize("name", widening.REPORTED)
def test_the_narrow_space_leaves_out_the_target(name):
    problem = make(name, 1)
    assert descend(problem, problem.narrow) > problem.target


def test_a_method_that_ignores_the_context_is_refused():
    problem = make("peak-4+2", 0)
    searcher = RandomGiven(problem, 0)
    searcher.ask_given = lambda context, unrun: searcher.ask(unrun)
    with pytest.raises(RuntimeError, match="not in the context"):
        run_contexts(problem, searcher, 0)


def test_optuna_is_asked_only_for_active_parameters():
    pytest.importorskip("optuna")
    from bench.spaces.optuna_samplers import DefineByRun

    problem = replace(make("nested", 0), budget=12)
    searcher = DefineByRun(problem, 0, "TPESampler")
    run_campaign(problem, searcher, 0)
    assert {len(params) for params, _ in searcher.results} == {6}  # three choices and three reals


def test_the_database_columns_become_choices(tmp_path):
    ones = [["txc_mvcc"], ["txc_locks", "encryption", "crypt_aes", "cached_tables"]]
    columns = [p["name"] for p in database.PARAMETERS if p["type"] == "boolean"]
    columns += ["txc_mvcc", "txc_locks", "crypt_aes"]
    (tmp_path / database.FILE).parent.mkdir()
    with (tmp_path / database.FILE).open("w", newline="") as file:
        rows = [[*(int(c in row) for c in columns), energy] for row, energy in zip(ones, (4, 5), strict=True)]
        csv.writer(file).writerows([[*columns, database.OUTCOME], *rows])
    off = dict.fromkeys(["compressed_script", "logging", "no_write_delay", "small_log"], False)
    on = {"encryption": True, "cipher": "crypt_aes", "cached_tables": True, "cache": "default"}
    assert make("database", 0, tmp_path).function(off | on | {"transactions": "txc_locks"}) == 25


def test_only_the_trials_after_widening_are_counted(tmp_path):
    plan = SpacePlan.like(Plan(Store(tmp_path), []), "widening", ["distant-label-3"])
    for method in (NNINF, NEW_STUDY):
        run = plan.run((method, "distant-label-3", 0))
        assert run.regret[-1] <= 0.01 < min(run.regret[:-1], default=1)
        assert trials_to_target("distant-label-3", run) == len(run.regret) < widening.NARROW_TRIALS
    assert trials_to_target("distant-label-3", Run([1.0] * 100)) == 101


def test_a_ratio_skips_the_opening_and_keeps_to_the_baselines_seeds():
    def runs(*regrets):
        return {"p": [Run([99] * 10 + [regret] * 40) for regret in regrets]}

    results = {NNINF: runs(1, 1, 1, 1, 1, 7), BOTORCH: runs(*[2] * 5), RANDOM_GIVEN: runs(*[8] * 6)}
    assert [ratio(results, peer, "p", MEASURES["contexts"]) for peer in PEERS["contexts"]] == [0.5, 0.25]


@pytest.mark.parametrize("group", ["contexts", "conditions"])
def test_every_reported_run_of_the_peers_is_stored(group, tmp_path):
    like = Plan(Store(tmp_path, ROOT / "bench/peer_runs"), [], data=tmp_path)
    plan = SpacePlan.like(like, group, REPORTED[group])
    assert plan.peers == PEERS[group]
    assert all(plan.store.load(*task) for task in plan.tasks(plan.peers, plan.problems))
