import math
from dataclasses import replace
from importlib.util import find_spec
from itertools import product

import numpy as np
import pytest

from bench import ROOT
from bench.campaign import Run
from bench.outcomes.campaign import run_campaign
from bench.outcomes.methods import GP, NNINF, NSGA2, RANDOM, TPE
from bench.outcomes.plan import OutcomePlan
from bench.outcomes.problem import MissedHypervolume, OutcomeProblem
from bench.outcomes.problems import expand, make
from bench.outcomes.random_search import RandomSearch
from bench.outcomes.scores import MISSED, REGRET, Measure, ratio, ratio_table
from bench.plan import Plan
from bench.store import Store


def plan_in(folder, peer_folder=None, **fields):
    return OutcomePlan.like(Plan(Store(folder, peer_folder), [], **fields))


class Recorder(RandomSearch):
    def __init__(self, problem, seed):
        super().__init__(problem, seed)
        self.told = []

    def tell(self, params, values):
        self.told.append((params, values))


def test_noise_reaches_the_method_but_not_the_score():
    noisy = make("noisy-branin-currin-2x2", 0)
    exact, recorder = replace(noisy, noise={}), Recorder(noisy, 0)
    assert run_campaign(noisy, recorder, 0).regret == run_campaign(exact, Recorder(exact, 0), 0).regret
    errors = [values["loss0"] - noisy.function(params)["loss0"] for params, values in recorder.told]
    assert np.std(errors) == pytest.approx(noisy.noise["loss0"], rel=0.3)


def test_only_feasible_trials_count():
    problem = make("three-bar-truss-2", 0)
    run = run_campaign(problem, recorder := Recorder(problem, 0), 0)
    told = [values for _, values in recorder.told]
    best = min(v["loss0"] for v in told if max(v["stress_1"], v["stress_2"], v["stress_3"]) <= 2)
    assert best > min(v["loss0"] for v in told)
    assert run.regret[-1] == pytest.approx(best / problem.regret.best - 1)


def test_optuna_is_told_the_constraints():
    problem = replace(make("pressure-vessel-4", 0), budget=12)
    run_campaign(problem, searcher := TPE.load()(problem, 0), 0)
    for trial in searcher._study.trials:
        lacking = 0.0193 * trial.params["x2"] - trial.params["x0"]
        assert trial.constraints["spare_shell"] == pytest.approx(lacking)


def sparse_table(budget):
    """Two thirds of a grid, in which one row dominates all the others."""
    parameters = [
        {"name": "a", "type": "ordinal", "values": [0.5 * i for i in range(40)]},
        {"name": "b", "type": "choice", "values": list("uvwxyz")},
    ]
    objectives = [{"name": "gain", "goal": "maximize"}, {"name": "cost", "goal": "minimize"}]
    grid = product(*(parameter["values"] for parameter in parameters))
    return OutcomeProblem(
        {"parameters": parameters, "objectives": objectives},
        lambda row: {"gain": -((row["a"] - 6) ** 2), "cost": (row["a"] - 6) ** 2 + 20 * (row["b"] != "v")},
        budget,
        MissedHypervolume(np.array([1.0, 1.0]), 1.0),
        rows=[{"a": a, "b": b} for number, (a, b) in enumerate(grid) if number % 3],
    )


@pytest.mark.parametrize("method", [TPE, NSGA2, RANDOM], ids=lambda method: method.name)
def test_on_a_table_a_batch_holds_only_unrun_rows(method):
    table = sparse_table(30)
    assert len(run_campaign(table, method.load()(table, 0), 0, batch=5).regret) == 30  # it checks each row


@pytest.mark.skipif(not (find_spec("torch") and find_spec("scipy")), reason="it needs the bench group")
def test_optunas_gp_finds_a_tables_best_row():
    table = sparse_table(25)
    assert run_campaign(table, GP.load()(table, 0), 0, batch=5).regret[-1] == 0


def test_a_ratio_is_a_geometric_mean_with_an_error_over_seeds():
    def runs(*logs):
        return [Run([math.exp(log)]) for log in logs]

    results = {NNINF: {"p": runs(0, 2), "q": runs(1, 1)}, GP: {"p": runs(3, 3), "q": runs(1, 1)}}
    final = Measure("", lambda run: run.regret[-1])
    assert ratio(results, NNINF, GP, ["p", "q"], final) == pytest.approx((-1, 0.5))
    assert ratio(results, NNINF, TPE, ["p"], final) is None


def cells(table, row):
    return [cell.strip() for cell in table.splitlines()[row].split("|")[1:-1]]


def test_a_row_ends_in_the_ratios_to_the_gp_and_to_the_best_peer():
    results = {m: {"zdt1-2x4": [Run([missed])]} for m, missed in [(NNINF, 0.199), (GP, 0.399), (TPE, 0.099)]}
    table = ratio_table(results, ["zdt1-2x4"], MISSED)
    assert cells(table, 2) == ["zdt1-2x4 (1)", "0.2", "0.4", "**0.1**", "0.5", "2"]


def test_runs_with_nothing_feasible_are_counted():
    results = {NNINF: {"welded-beam-4": [Run([9.21]), Run([3.0])]}}
    table = ratio_table(results, ["welded-beam-4"], REGRET)
    assert cells(table, -1)[:2] == ["runs with nothing feasible", "1 of 2"]


def test_every_peer_finishes_a_seed_before_the_next_begins(tmp_path):
    tasks = plan_in(tmp_path, seeds=[0, 1]).tasks([GP, NSGA2], ["zdt1-2x4"])
    assert [(method, seed) for method, _, seed in tasks] == [(GP, 0), (NSGA2, 0), (GP, 1), (NSGA2, 1)]


def test_a_peers_runs_are_kept_apart_from_those_on_one_outcome(tmp_path):
    plan_in(tmp_path, tmp_path / "peers").store.save(NSGA2, "zdt1-2x4", 100, Run([1.0, 0.5]))
    assert (tmp_path / "peers/outcomes/optuna-nsga2.txt").read_text() == "zdt1-2x4 100 1 .5\n"


@pytest.mark.parametrize("problem", expand(["fronts", "designs"]))
def test_no_problem_has_changed_since_the_peers_ran(tmp_path, problem):
    """If one has, delete its lines from bench/peer_runs/outcomes, and run the peers again."""
    plan, task = plan_in(tmp_path, ROOT / "bench/peer_runs"), (RANDOM, problem, 100)
    assert plan.store.load(*task).regret == pytest.approx(plan.run(task).regret, rel=0.01)
