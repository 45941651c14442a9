import json
from importlib.util import find_spec
from itertools import permutations, product

import numpy as np
import pytest

import nninf
from bench.campaign import Run, run_campaign
from bench.methods import BOTORCH_ROWS, NNINF, RANDOM, Searcher
from bench.plan import Plan
from bench.problems import SELECTIONS, make
from bench.problems.problem import real
from bench.problems.tables import TABLES, read_measurements
from bench.shares import mean_share, random_regret, share_table, shares
from bench.store import Store

needs_botorch = pytest.mark.skipif(not find_spec("botorch"), reason="BoTorch is not installed")


def write_table(data, name, goal, parameters, text):
    (data / TABLES[name].file).parent.mkdir(exist_ok=True)
    (data / TABLES[name].file).write_text(text)
    space = {"objectives": [{"name": "result", "goal": goal}], "parameters": parameters}
    (data / TABLES[name].space_file).write_text(json.dumps(space))
    return make(name, 0, data)


@pytest.fixture
def table(tmp_path):
    text = "entry,x,result\n1,10,8\n2,50,1\n3,70,4\n4,70,6\n5,90,1\n"
    return write_table(tmp_path, "p3ht", "maximize", [real("x", 0, 100)], text)


def write_bowl(data, name):
    rows = "".join(f"{x},{y},{(x - 2) ** 2 + (y - 5) ** 2}\n" for x, y in product(range(9), repeat=2))
    return write_table(data, name, "minimize", [real("x", 0, 8), real("y", 0, 8)], f"x,y,result\n{rows}")


def test_replicates_are_averaged_and_a_gain_is_negated(table):
    assert [(row["x"], table.function(row)) for row in table.rows] == [(10, -8), (50, -1), (70, -5), (90, -1)]
    assert (table.minimum, table.space["objectives"][0]["goal"]) == (-8, "minimize")


def test_cells_are_read_as_the_space_file_spells_them(tmp_path):
    parameters = [
        {"name": "lot", "type": "choice", "values": ["1", "b"]},
        {"name": "dose", "type": "ordinal", "values": [1, 2.5]},
    ]
    write_table(tmp_path, "oer", "minimize", parameters, "result,dose,lot\n3,2.50,1\n")
    assert read_measurements("oer", tmp_path)[1] == [({"lot": "1", "dose": 2.5}, 3)]


def test_every_third_table_is_held_out():
    held_out = SELECTIONS["held-out-tables"]
    assert held_out == [name for place, name in enumerate(sorted(TABLES), start=1) if place % 3 == 0]
    assert (len(held_out), len(SELECTIONS["tuning-tables"])) == (7, 14)
    assert not set(SELECTIONS["tuning"]) & {*held_out, *SELECTIONS["named-valleys"]}


@pytest.mark.parametrize("method", [NNINF, RANDOM])
def test_each_method_runs_every_row_once(table, method):
    regret = run_campaign(table, method.start(table, 0), 0, batch=3).regret
    assert (len(regret), regret[-1]) == (4, 0)


def test_a_row_cannot_be_run_twice(table):
    class Stubborn(Searcher):
        def ask(self, unrun):
            return table.rows[0]

    with pytest.raises(RuntimeError, match="not an unrun row"):
        run_campaign(table, Stubborn(table), 0)


def test_nninf_gets_one_list_and_one_call_a_batch(table, monkeypatch):
    calls, ask = [], nninf.Optimizer.ask

    def watched(self, count, candidates):
        calls.append((count, candidates))
        return ask(self, count, candidates=candidates)

    monkeypatch.setattr(nninf.Optimizer, "ask", watched)
    run_campaign(table, NNINF.start(table, 0), 0, batch=3)
    (first_count, first), (second_count, second) = calls
    assert (first_count, second_count, len(second)) == (3, 1, 4)
    assert first is second


def test_the_regret_of_random_search_is_the_mean_over_every_order(table):
    curves = np.minimum.accumulate(list(permutations([0, 7, 3, 7])), axis=1)
    assert random_regret(table) == pytest.approx(curves.mean(axis=0))


def test_a_share_counts_experiments_11_to_50():
    assert shares([Run([99] * 10 + [2] * 20 + [0] * 20 + [99])], [4] * 50) == [0.25]


def test_a_mean_share_uses_whole_seeds():
    assert mean_share([[0, 2, 100], [2, 4]]) == pytest.approx((2, 1))
    assert mean_share([[1, 2], []]) is None


def test_the_split_is_reported_when_a_peer_has_no_runs(tmp_path):
    random = random_regret(write_bowl(tmp_path, "alkox"))
    write_bowl(tmp_path, "autoam")
    results = {NNINF: {"alkox": [Run(random)] * 2, "autoam": [Run([0] * 50)] * 2}, BOTORCH_ROWS: {}}
    text = share_table(Plan(Store(tmp_path), [], tmp_path), results, ["alkox", "autoam"])
    rows = [[cell.strip() for cell in line.split("|")[1:4]] for line in text.splitlines()]
    assert rows[-4:] == [
        ["**1 for tuning**", "1.00 ± 0.000", "-"],
        ["**1 held out**", "0.00 ± 0.000", "-"],
        ["**2 in all**", "0.50 ± 0.000", "-"],
        ["seeds", "2", "0"],
    ]


@needs_botorch
def test_botorch_finds_the_best_row_of_a_bowl(tmp_path):
    bowl = write_bowl(tmp_path, "alkox")
    assert run_campaign(bowl, BOTORCH_ROWS.start(bowl, 0), 0).regret[14] == 0


@needs_botorch
def test_the_quick_fit_agrees_with_botorchs_own():
    BOTORCH_ROWS.load()  # which lets BoTorch import under a recent PyTorch
    import torch
    from botorch.fit import fit_gpytorch_mll
    from botorch.models import SingleTaskGP
    from gpytorch.mlls import ExactMarginalLogLikelihood

    from bench.methods.botorch_fit import fit_quickly

    points = torch.tensor(np.random.default_rng(0).random((15, 3)))
    gains = torch.sin(6 * points[:, :1]) + points[:, 1:2] * points[:, 2:]
    theirs, ours = SingleTaskGP(points, gains), SingleTaskGP(points, gains)
    fit_gpytorch_mll(ExactMarginalLogLikelihood(theirs.likelihood, theirs))
    fit_quickly(ours)
    for expected, found in zip(theirs.parameters(), ours.parameters(), strict=True):
        assert found.detach().numpy() == pytest.approx(expected.detach().numpy(), rel=0.01)
