from dataclasses import replace

import numpy as np
import pytest

from bench.campaign import Run, run_campaign
from bench.document import replace_section
from bench.encoding import UnitCube
from bench.methods import GP, NNINF, RANDOM, TPE, Searcher
from bench.plan import Plan
from bench.problems import make
from bench.problems.problem import moved_optimum
from bench.scores import mean_regret, regret_ratio
from bench.store import Store


class Stubborn(Searcher):
    """Always asks for the middle of the box."""

    def ask(self, unrun):
        return self.cube.decode(np.full(self.cube.dimension, 0.5))


@pytest.fixture
def table(tmp_path):
    (tmp_path / "materials").mkdir()
    (tmp_path / "materials/P3HT_dataset.csv").write_text("x,y,gain\n10,90,8\n50,50,1\n70,30,4\n70,30,6\n")
    return replace(make("p3ht", 0, tmp_path), budget=3)


@pytest.mark.parametrize(
    "name",
    [
        "ackley-5",
        "rastrigin-10",
        "rosenbrock-8",
        "ellipsoid-10",
        "levy-20",
        "noisy-camel-2",
        "noisy-peak-6",
        "plateaus-5",
        "heavy-tails-2",
    ],
)
def test_the_minimum_is_zero_where_the_seed_puts_it(name):
    problem = make(name, 7)
    cube = UnitCube(problem.space)
    assert problem.function(cube.decode(moved_optimum(cube.dimension, 7))) == pytest.approx(0, abs=1e-6)
    points = np.random.default_rng(0).random((200, cube.dimension))
    assert min(problem.function(cube.decode(point)) for point in points) >= 0


@pytest.mark.parametrize("name", ["mixed-7", "log-scaled-4"])
def test_the_unit_cube_round_trips(name):
    cube = UnitCube(make(name, 0).space)
    for point in np.random.default_rng(0).random((20, cube.dimension)):
        params = cube.decode(point)
        assert cube.decode(cube.encode(params)) == pytest.approx(params)


def test_on_a_table_a_suggestion_moves_to_the_nearest_unrun_row(table):
    searcher = Stubborn(table)
    assert run_campaign(table, searcher, 0).regret == [7, 3, 0]
    assert [(params["x"], value) for params, value in searcher.results] == [(50, -1), (70, -5), (10, -8)]


@pytest.mark.parametrize("method", [NNINF, TPE, RANDOM])
def test_each_method_runs_every_row_once(table, method):
    assert run_campaign(table, method.start(table, 0), 0, batch=2).regret[-1] == 0


def test_under_noise_regret_is_the_true_value_of_the_recommendation():
    problem = replace(make("noisy-peak-6", 0), noise=100)
    searcher = RANDOM.start(problem, 0)
    regret = run_campaign(problem, searcher, 0).regret[-1]
    assert regret == problem.function(searcher.recommend())
    assert regret > min(problem.function(params) for params, _ in searcher.results)


def test_the_scores():
    def runs(*regrets):
        return [Run([regret]) for regret in regrets]

    results = {NNINF: {"a": runs(0, 0, 9), "b": runs(0.003)}, GP: {"a": runs(0.099), "b": runs(0)}}
    assert regret_ratio(results, NNINF, GP, ["a", "b"]) == pytest.approx(0.2)  # the root of 4 / 100
    assert mean_regret(runs(1, 3), 1) == pytest.approx((2, 1))


def test_a_plan_runs_only_what_its_store_lacks(tmp_path):
    store = Store(tmp_path)
    store.save(RANDOM, "branin-2", 0, Run([42.0], [0.0]))
    kept, new = Plan(store, [], seeds=[0, 1]).results([RANDOM], ["branin-2"])[RANDOM]["branin-2"]
    assert (kept.regret, len(new.regret)) == ([42], 50)


def test_a_section_is_replaced_in_place(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("before\n<!-- bench:a -->old<!-- /bench:a -->\nafter\n")
    replace_section(page, "a", r"new \1")
    assert page.read_text() == "before\n<!-- bench:a -->\n\nnew \\1\n\n<!-- /bench:a -->\nafter\n"
