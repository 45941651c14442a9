import warnings
from dataclasses import replace

import numpy as np
import pytest

import nninf
from bench import ROOT
from bench.campaign import Run, run_campaign, run_solver
from bench.document import page_with, replace_section
from bench.encoding import UnitCube
from bench.methods import COBYQA, GP, LQ_CMA_ES, NNINF, RANDOM
from bench.methods.ours import UNGUIDED
from bench.plan import Plan
from bench.problems import EXACT_AND_REAL, FUNCTIONS, expand, make
from bench.problems.hills import ON_THE_SUMMIT, hill_centres
from bench.problems.problem import moved_optimum, on_unit_cube
from bench.scores import regret_ratio
from bench.sections import SECTIONS
from bench.sections.regret import cold_start
from bench.sections.typos import typos
from bench.store import Store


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
        *expand(["valleys", "named-valleys"]),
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


@pytest.mark.parametrize("name", expand(["hills"]))
def test_only_the_first_hill_counts_as_the_summit(name):
    for seed in range(20):
        problem = make(name, seed)
        cube = UnitCube(problem.space)
        summit, *lesser = (problem.function(cube.decode(top)) for top in hill_centres(cube.dimension, seed))
        assert summit == 0
        assert min(lesser) >= ON_THE_SUMMIT


@pytest.mark.parametrize("name", [name for name in FUNCTIONS if name != "svr-diabetes-3"])
def test_the_solvers_get_the_problems_with_exact_values_and_real_inputs(name):
    problem = make(name, 0)
    is_real = all(parameter["type"] == "real" for parameter in problem.space["parameters"])
    assert (name in EXACT_AND_REAL) == (is_real and not problem.noise)


def test_a_solver_is_stopped_at_the_budget():
    def sweep(objective, dimension, seed):
        for x in (0.5, 0.75, 0.25, 0.0):
            objective([x] * dimension)

    assert run_solver(on_unit_cube(sum, 2, budget=3), sweep, 0).regret == [1, 1, 0.5]


@pytest.mark.parametrize(("method", "package"), [(COBYQA, "scipy"), (LQ_CMA_ES, "cma")])
def test_a_solver_restarts_after_it_has_converged(method, package):
    pytest.importorskip(package)
    values = []

    def bowl(u):
        values.append(np.sum((u - 0.3) ** 2))
        return values[-1]

    regret = run_solver(on_unit_cube(bowl, 2, budget=150), method.load(), 0).regret
    assert len(regret) == 150
    assert regret[50] < 1e-10
    assert max(values[50:]) > 0.01


def test_trials_that_the_model_left_to_chance_are_counted_and_stored(tmp_path, monkeypatch):
    assert UNGUIDED in "".join(path.read_text("utf-8") for path in (ROOT / "src").rglob("*.cpp"))
    ask = nninf.Optimizer.ask

    def failing_twice(self, count, candidates):
        (trial,) = ask(self, count, candidates=candidates)
        if trial.id in (1, 3):
            warnings.warn(f"trial {trial.id}: {UNGUIDED}", nninf.OptimizerWarning, stacklevel=1)
        return [trial]

    monkeypatch.setattr(nninf.Optimizer, "ask", failing_twice)
    monkeypatch.setattr("bench.plan.make", lambda *arguments: replace(make(*arguments), budget=5))
    text = cold_start(Plan(Store(tmp_path), ["heavy-tails-2"], seeds=[0]), tmp_path)
    assert "no finite score in 4 of nninf's 10 trials" in text


def test_the_typos_section_tries_each_size_of_table(tmp_path):
    text = typos(Plan(Store(tmp_path), [], table_seeds=[0]), tmp_path)
    (total,) = (line for line in text.splitlines() if line.startswith("| all made up  "))
    assert total.split("|")[2].strip().endswith("% of 8")


def test_each_section_has_a_page():
    assert len({page_with(name, ROOT / "docs/benchmarks") for name in SECTIONS}) == 9


def test_a_section_is_replaced_in_place(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("before\n<!-- bench:a -->old<!-- /bench:a -->\nafter\n")
    replace_section(page, "a", r"new \1")
    assert page.read_text() == "before\n<!-- bench:a -->\n\nnew \\1\n\n<!-- /bench:a -->\nafter\n"
