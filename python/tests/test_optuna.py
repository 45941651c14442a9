import math
import pickle
import subprocess
import sys

import optuna
import pytest
from optuna.testing import pytest_samplers
from optuna.trial import TrialState

import nninf.optuna

optuna.logging.set_verbosity(optuna.logging.ERROR)


@pytest.mark.filterwarnings("ignore:every point of the space")
class TestOptunasOwnCases(
    pytest_samplers.BasicSamplerTestCase,
    pytest_samplers.RelativeSamplerTestCase,
    pytest_samplers.MultiObjectiveSamplerTestCase,
):
    @pytest.fixture
    def sampler(self):
        return lambda: nninf.optuna.Sampler(seed=0, initial_samples=2)


def new_study(direction="minimize", **options):
    return optuna.create_study(direction=direction, sampler=nninf.optuna.Sampler(seed=0, **options))


def bowl(trial):
    return (trial.suggest_float("x", -5, 5) - 1) ** 2 + (trial.suggest_float("y", -5, 5) + 2) ** 2


def grid(trial):
    return trial.suggest_int("a", 0, 3) + trial.suggest_float("b", 0, 0.3, step=0.1)


def points(study):
    return [tuple(trial.params.values()) for trial in study.trials]


def seen_by_nninf(study):
    """Its trials' states and values, once it has caught up."""
    bowl(study.ask())
    trials = study.sampler._planner._mirror[1].optimizer.trials[:-1]
    return [(trial.state, trial.value) for trial in trials if trial.state != "cancelled"]


@pytest.mark.parametrize(("direction", "sign"), [("minimize", 1), ("maximize", -1)])
def test_it_optimises(direction, sign):
    study = new_study(direction)
    study.optimize(lambda trial: sign * bowl(trial), n_trials=40)
    assert abs(study.best_value) < 0.01


def test_a_seed_fixes_the_run():
    first, again = new_study(), new_study()
    for study in (first, again):
        study.optimize(bowl, n_trials=14)
    assert points(first) == points(again)


def test_choices_of_any_type_are_each_tried_once_and_then_it_goes_on():
    choices = [None, True, 2.5, "2.5", math.inf]
    study = new_study()
    with pytest.warns(nninf.OptimizerWarning, match="every point.*noisy=True.*TPESampler chooses") as caught:
        study.optimize(lambda trial: choices.index(trial.suggest_categorical("", choices)), n_trials=7)
    assert len(caught) == 1
    assert sorted(trial.value for trial in study.trials[:5]) == [0, 1, 2, 3, 4]
    assert [trial.state for trial in study.trials] == [TrialState.COMPLETE] * 7


def test_pruned_failed_and_running_trials():
    study = new_study()
    for value, state in [
        (4, None),
        (8, None),
        (1, "PRUNED"),
        (9, "PRUNED"),
        (None, "PRUNED"),
        (None, "FAIL"),
    ]:
        trial = study.ask()
        bowl(trial)
        if state and value:
            trial.report(value, step=0)
        study.tell(trial, state=TrialState[state]) if state else study.tell(trial, value)
    bowl(study.ask())
    told = [("complete", value) for value in (4, 8, 6, 9)]
    assert seen_by_nninf(study) == [*told, ("failed", None), ("failed", None), ("pending", None)]


def test_enqueued_trials_are_learnt_where_they_ran():
    study = new_study()
    study.optimize(bowl, n_trials=1)
    study.enqueue_trial({"x": 1, "y": -2})
    study.enqueue_trial({"x": 4})
    study.optimize(bowl, n_trials=2)
    assert seen_by_nninf(study) == [("complete", trial.value) for trial in study.trials[:3]]
    ours = [t for t in study.sampler._planner._mirror[1].optimizer.trials if t.state == "complete"]
    assert [tuple(trial.params.values()) for trial in ours] == points(study)[:3]


@pytest.mark.filterwarnings("ignore:Fixed parameter")
def test_a_trial_enqueued_far_out_of_range_does_not_stop_the_study():
    study = new_study()
    study.enqueue_trial({"x": 1e6, "y": 0})
    study.optimize(bowl, n_trials=4)
    assert all(abs(x) <= 5 for x, _ in points(study)[1:])


def test_a_used_up_space_goes_to_the_independent_sampler():
    study = new_study(independent_sampler=pytest_samplers.FixedSampler({}, {}, 2))
    with pytest.warns(nninf.OptimizerWarning, match="FixedSampler chooses"):
        study.optimize(lambda trial: trial.suggest_int("a", 0, 3), n_trials=7)
    assert sorted(points(study)[:4]) + points(study)[4:] == [(0,), (1,), (2,), (3,), (2,), (2,), (2,)]


def test_a_pickled_study_goes_on_without_repeats():
    study = new_study()
    study.optimize(grid, n_trials=8)
    study = pickle.loads(pickle.dumps(study))
    study.optimize(grid, n_trials=8)
    assert len(set(points(study))) == 16


def test_threads_repeat_nothing():
    study = new_study()
    study.optimize(lambda trial: trial.suggest_int("a", 0, 5) + trial.suggest_int("b", 0, 5), 30, n_jobs=3)
    assert len(set(points(study))) == 30


def test_trials_that_have_only_begun_do_not_use_up_the_space():
    study = new_study()
    trials = [study.ask() for _ in range(5)]
    for trial in trials:
        trial.suggest_categorical("flag", [False, True])
    for trial in trials:
        trial.suggest_float("x", 0, 1)
    assert len(set(points(study))) == 5


def test_a_study_made_again_under_its_name_starts_afresh():
    storage, sampler = optuna.storages.RDBStorage("sqlite://"), nninf.optuna.Sampler(seed=0)
    for _ in range(2):
        study = optuna.create_study(study_name="same", storage=storage, sampler=sampler)
        study.optimize(lambda trial: trial.suggest_int("a", 0, 2), n_trials=3)
        assert sorted(points(study)) == [(0,), (1,), (2,)]
        optuna.delete_study(study_name="same", storage=storage)


def test_a_point_claimed_meanwhile_by_another_process_is_given_up(monkeypatch):
    study = new_study()
    study.optimize(grid, n_trials=1)
    ours, theirs = study.ask(), study.ask()
    publish, claims = study._storage.set_trial_system_attr, []

    def collide_once(trial_id, key, claim):
        if not claims:
            publish(theirs._trial_id, key, claim)
        claims.append(claim)
        publish(trial_id, key, claim)

    monkeypatch.setattr(study._storage, "set_trial_system_attr", collide_once)
    grid(ours)
    assert claims[0] != claims[1] == ours.params


@pytest.mark.parametrize("seed", range(5))
def test_a_claim_that_another_process_moves_is_followed(seed, monkeypatch):
    study = optuna.create_study(sampler=nninf.optuna.Sampler(seed=seed))

    def objective(trial):
        return trial.suggest_int("a", 0, 2)

    study.optimize(objective, n_trials=1)
    ours, theirs = study.ask(), study.ask()
    publish, taken = study._storage.set_trial_system_attr, []

    def collide_twice(trial_id, key, claim):
        if len(taken) < 2:
            taken.append(claim)
            publish(theirs._trial_id, key, claim)
        publish(trial_id, key, claim)

    monkeypatch.setattr(study._storage, "set_trial_system_attr", collide_twice)
    objective(ours)
    assert ours.params == taken[0] != taken[1]  # the only point left is the one that they gave up


def test_processes_with_one_seed_and_one_storage_repeat_nothing(tmp_path):
    program = f"""
import time, optuna, nninf.optuna
from optuna.storages.journal import JournalFileBackend, JournalStorage
storage = JournalStorage(JournalFileBackend({str(tmp_path / "journal")!r}))
study = optuna.load_study(study_name="shared", storage=storage, sampler=nninf.optuna.Sampler(seed=0))
trial = study.ask()
while len(study.trials) < 3:  # until the other process has begun
    time.sleep(0.01)
for _ in range(12):
    study.tell(trial, trial.suggest_int("a", 0, 5) + trial.suggest_int("b", 0, 5))
    trial = study.ask()
"""
    storage = optuna.storages.JournalStorage(
        optuna.storages.journal.JournalFileBackend(str(tmp_path / "journal"))
    )
    study = optuna.create_study(study_name="shared", storage=storage)
    study.optimize(lambda trial: trial.suggest_int("a", 0, 5) + trial.suggest_int("b", 0, 5), n_trials=1)
    workers = [subprocess.Popen([sys.executable, "-c", program]) for _ in range(2)]
    assert [worker.wait() for worker in workers] == [0, 0]
    assert len(set(filter(None, points(study)))) == 25
