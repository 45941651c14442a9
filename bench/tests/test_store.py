import pytest

from bench import ROOT
from bench.campaign import Run
from bench.methods import COBYQA, GP, RANDOM, TPE
from bench.plan import Plan
from bench.problems import FUNCTIONS
from bench.scores import median_table
from bench.store import Store


def test_a_peers_run_is_kept_as_steps_without_timings(tmp_path):
    store = Store(tmp_path)
    store.save(RANDOM, "branin-2", 0, Run([12345.6, 0.71049, 0.71, 2e-5, 0.0, 0.0], [1.0] * 6))
    assert (tmp_path / "random.txt").read_text() == "branin-2 0 1.23e4 .71*2 2e-5 0*2\n"
    assert store.load(RANDOM, "branin-2", 0) == Run([12300, 0.71, 0.71, 2e-5, 0, 0])
    assert store.load(RANDOM, "branin-2", 1) is None


def test_only_reporting_seeds_go_to_the_peers_folder(tmp_path):
    store = Store(tmp_path / "results", tmp_path / "peers")
    for seed in (99, 100):
        store.save(RANDOM, "branin-2", seed, Run([1.0]))
    assert (tmp_path / "results/random.txt").read_text() == "branin-2 99 1\n"
    assert (tmp_path / "peers/random.txt").read_text() == "branin-2 100 1\n"


def test_a_plan_runs_only_what_its_store_lacks(tmp_path):
    store = Store(tmp_path)
    store.save(RANDOM, "branin-2", 0, Run([42.0], [0.0]))
    kept, new = Plan(store, [], seeds=[0, 1]).results([RANDOM], ["branin-2"])[RANDOM]["branin-2"]
    assert (kept.regret, len(new.regret)) == ([42], 50)


def test_tasks_go_seed_by_seed_over_the_problems_that_suit(tmp_path):
    tasks = Plan(Store(tmp_path), [], seeds=[0, 1]).tasks([COBYQA], ["branin-2", "mixed-7", "wood-4"])
    assert [task[1:] for task in tasks] == [("branin-2", 0), ("wood-4", 0), ("branin-2", 1), ("wood-4", 1)]


def test_a_table_says_how_few_seeds_a_peer_has_stored(tmp_path):
    store, problems = Store(tmp_path), ["branin-2", "levy-20"]
    for method, problem in [(RANDOM, "branin-2"), (RANDOM, "levy-20"), (GP, "branin-2")]:
        store.save(method, problem, 100, Run([1.0]))
    results = Plan(store, problems, run_peers=False).results([RANDOM, GP, TPE], problems)
    last_row = median_table(results, problems).splitlines()[-1]
    assert [cell.strip() for cell in last_row.split("|")[1:-1]] == ["seeds", "1", "0 to 1", "0"]


@pytest.mark.parametrize("problem", [name for name in FUNCTIONS if name != "svr-diabetes-3"])
def test_no_problem_has_changed_since_the_peers_ran(tmp_path, problem):
    """If one has, delete its lines from bench/peer_runs, and run the peers again."""
    plan = Plan(Store(tmp_path, ROOT / "bench/peer_runs"), [])
    task = (RANDOM, problem, 100)
    assert plan.store.load(*task).regret == pytest.approx(plan.run(task).regret, rel=0.01)
