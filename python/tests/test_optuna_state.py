"""Reseeding and copying the Optuna sampler."""

import copy
import os
import pickle

import optuna
import pytest

import nninf.optuna
from nninf.optuna import _planner

optuna.logging.set_verbosity(optuna.logging.ERROR)
seeds = pytest.mark.parametrize("seed", range(3))


def new_study(seed=0, storage=None, directions=("minimize",), **options):
    sampler = nninf.optuna.Sampler(seed=seed, **options)
    return optuna.create_study(storage=storage, directions=directions, sampler=sampler)


def bowl(trial):
    return (trial.suggest_float("x", -5, 5) - 1) ** 2 + (trial.suggest_float("y", -5, 5) + 2) ** 2


def go_on(study, trials, objective=bowl):
    """The parameters of that many more trials."""
    study.optimize(objective, n_trials=trials)
    return [trial.params for trial in study.trials[-trials:]]


@pytest.fixture
def mirrors(monkeypatch):
    """The seed of each that is made."""
    made, mirror = [], _planner.Mirror

    def counted(*arguments, **options):
        made.append(options["seed"])
        return mirror(*arguments, **options)

    monkeypatch.setattr(_planner, "Mirror", counted)
    return made


@seeds
@pytest.mark.parametrize("earlier", [0, 2, 15])
def test_reseeding_changes_the_choices(seed, earlier):
    studies = [new_study(seed) for _ in range(3)]
    for study in studies:
        study.optimize(bowl, n_trials=earlier)
    for study in studies[1:]:
        study.sampler.reseed_rng()
    assert len({repr(go_on(study, 3)) for study in studies}) == 3


@pytest.mark.filterwarnings("ignore:every point of the space")
def test_reseeding_changes_the_choices_in_a_used_up_space():
    plain, reseeded = new_study(), new_study()
    reseeded.sampler.reseed_rng()
    runs = [go_on(study, 45, lambda trial: 0 * trial.suggest_int("a", 0, 4)) for study in (plain, reseeded)]
    assert runs[0][5:] != runs[1][5:]


@pytest.mark.parametrize("which", [0, 1], ids=["original", "copy"])
def test_reseeding_again_parts_a_sampler_from_its_copy(which):
    study = new_study()
    for _ in range(3):
        study.sampler.reseed_rng()
        go_on(study, 1)
        pair = study, copy.deepcopy(study)
        pair[which].sampler.reseed_rng()
        assert pair[0].sampler._seed != pair[1].sampler._seed
        assert go_on(pair[0], 1) != go_on(pair[1], 1)


def test_reseeding_again_parts_a_fork_from_its_parent(monkeypatch):
    sampler = nninf.optuna.Sampler(seed=0)
    sampler.reseed_rng()
    parents = go_on(optuna.create_study(sampler=sampler), 2)
    monkeypatch.setattr(os, "getpid", lambda: -1)
    sampler.reseed_rng()
    assert go_on(optuna.create_study(sampler=sampler), 2) != parents


def test_a_running_trial_keeps_its_point_through_reseeding():
    study = new_study()
    go_on(study, 2)
    trial = study.ask()
    trial.suggest_float("x", -5, 5)
    claim = study.trials[-1].system_attrs["nninf:claim"]
    study.sampler.reseed_rng()
    go_on(study, 1)
    bowl(trial)
    assert trial.params == claim


@seeds
def test_reseeding_for_every_trial_costs_one_pass_and_does_no_harm(seed, mirrors):
    study = new_study(seed)
    go_on(study, 2)
    mirrors.clear()
    for _ in range(38):
        study.sampler.reseed_rng()
        go_on(study, 1)
    assert len(mirrors) == 1
    assert study.best_value < 0.01


def test_threads_pay_for_one_pass_even_with_a_checkpoint_of_each_trial(mirrors):
    study = new_study()
    go_on(study, 2)
    mirrors.clear()
    study.optimize(bowl, n_trials=38, n_jobs=3, callbacks=[lambda study, _: pickle.dumps(study.sampler)])
    assert len(mirrors) == 1
    assert study.best_value < 0.01
