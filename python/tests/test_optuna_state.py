"""Reseeding and copying the Optuna sampler."""

import copy
import enum
import math
import os
import pickle
import random

import optuna
import pytest
from optuna.trial import TrialState

import nninf.optuna
from nninf.optuna import _planner

optuna.logging.set_verbosity(optuna.logging.ERROR)
pytestmark = pytest.mark.filterwarnings("ignore::optuna.exceptions.ExperimentalWarning")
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
    study = new_study(method="random")  # a model may pick the same corner whatever the seed
    for _ in range(3):
        study.sampler.reseed_rng()
        go_on(study, 1)
        pair = study, copy.deepcopy(study)
        pair[which].sampler.reseed_rng()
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


def pickled(thing):
    return pickle.loads(pickle.dumps(thing))


def with_pickled_sampler(study, trials):
    """Only the sampler is pickled. The study is copied without it."""
    return copy.deepcopy((study, trials), {id(study.sampler): pickled(study.sampler)})


COPIERS = {
    "study": lambda *both: pickled(both),
    "deepcopy": lambda *both: copy.deepcopy(both),
    "sampler": with_pickled_sampler,
    "twice": lambda *both: pickled(pickled(both)),
}


def limits(trial):
    return [trial.params.get("x", 0) - 2, -trial.params.get("x", 0) - 3]


def branches(trial):
    """Each step is a request, and gives the value so far."""
    value = math.sin(3 * (x := trial.suggest_float("x", -5, 5))) + (x - 1) ** 2
    yield value
    kind = trial.suggest_categorical("kind", ["none", "count", "rate"])
    yield value
    if kind == "count":
        yield value + abs(trial.suggest_int("count", 1, 20) - 7)
    if kind == "rate":
        yield value + trial.suggest_float("rate", 0, 6 + x)
    if x > 2 and trial.number > 12:
        yield value + trial.suggest_float("late", 0, 1)


def play(study, running, steps):
    """Three trials take turns at random. `running` has each with the number of requests that it has made."""
    for step in steps:
        chance = random.Random(step)
        worker, luck = chance.randrange(3), chance.random()
        if worker not in running:
            if luck < 0.15:
                study.enqueue_trial({"x": 10 * luck})
            running[worker] = study.ask(), 0
            continue
        trial, made = running.pop(worker)
        values = [value for _, value in zip(range(made + 1), branches(trial), strict=False)]
        if luck < 0.03:
            study.tell(trial, state=TrialState.FAIL)
        elif luck < 0.08:
            trial.report(values[-1], step=0)
            study.tell(trial, state=TrialState.PRUNED)
        elif len(values) > made:
            running[worker] = trial, made + 1
        else:
            study.tell(trial, values[-1])
    return [(trial.state, trial.params, trial.system_attrs) for trial in study.trials]


@seeds
@pytest.mark.parametrize("copier", COPIERS)
def test_a_copy_goes_on_as_the_original_would_from_any_point(seed, copier):
    steps = range(1000 * seed, 1000 * seed + 130)
    expected = play(new_study(seed, constraints_func=limits), {}, steps)
    study, running = new_study(seed, constraints_func=limits), {}
    for i, step in enumerate(steps):
        if i % 12 == 3 * list(COPIERS).index(copier):
            assert play(*COPIERS[copier](study, running), steps[i:]) == expected, i
        so_far = play(study, running, [step])
    assert so_far == expected  # copying has not changed the original


@seeds
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"noisy": True},
        {"method": "random"},
        {"directions": ["minimize", "maximize"]},
        {"pretrain": [({"x": i / 3 - 4, "y": i * 7 % 9 - 4}, i / 7) for i in range(20)]},
    ],
    ids=lambda options: "".join(options) or "plain",
)
def test_a_study_that_is_pickled_after_every_trial_is_unchanged(seed, options):
    def objective(trial):
        return [bowl(trial), trial.params["x"]][: len(trial.study.directions)]

    study = new_study(seed, **options)
    for params in go_on(new_study(seed, **options), 16, objective):
        assert go_on(study, 1, objective) == [params]
        study = pickled(study)


@seeds
@pytest.mark.parametrize("kind", ["sqlite", "journal"])
def test_a_pickled_sampler_goes_on_in_a_storage_that_is_opened_again(seed, kind, tmp_path):
    def storage():
        if kind == "sqlite":
            return f"sqlite:///{tmp_path}/db"
        return optuna.storages.JournalStorage(optuna.storages.journal.JournalFileBackend(f"{tmp_path}/log"))

    study = new_study(seed, storage())
    before = go_on(study, 8)
    study = optuna.load_study(study_name=None, storage=storage(), sampler=pickled(study.sampler))
    assert before + go_on(study, 3) + go_on(pickled(study), 3) == go_on(new_study(seed), 14)


def test_a_copy_takes_a_new_seed_that_the_original_has_yet_to_use():
    study = new_study()
    go_on(study, 8)
    study.sampler.reseed_rng()
    assert go_on(pickled(study), 3) == go_on(study, 3)


def test_a_copy_keeps_fixed_parameters():
    study = new_study()
    study.sampler = optuna.samplers.PartialFixedSampler({"x": 2}, study.sampler)
    go_on(study, 8)
    assert go_on(pickled(study), 3) == go_on(study, 3)


def test_a_copy_does_not_repeat_a_warning():
    def objective(trial):
        return trial.suggest_int("a", 0, 2)

    study = new_study()
    with pytest.warns(nninf.OptimizerWarning, match="every point"):
        go_on(study, 4, objective)
    assert go_on(pickled(study), 5, objective) == go_on(study, 5, objective)


@pytest.mark.filterwarnings("ignore:Choices for a categorical")
def test_choices_and_attributes_need_not_pickle():
    choices = [lambda: 0, object()]

    def objective(trial):
        trial.set_user_attr("callback", choices[0])
        return bowl(trial) + choices.index(trial.suggest_categorical("c", choices))

    def run(copier):
        study = new_study()
        study.optimize(objective, n_trials=8)
        study.sampler = copier(study.sampler)
        study.optimize(objective, n_trials=4)
        return [trial.params for trial in study.get_trials(deepcopy=False)]

    assert run(pickled) == run(lambda sampler: sampler)


def test_a_copy_gives_the_objectives_own_choices_and_not_the_storages():
    size = enum.IntEnum("Size", "SMALL LARGE")

    def objective(trial):
        return bowl(trial) + trial.suggest_categorical("size", list(size)).value

    study = new_study(storage="sqlite://")
    go_on(study, 3, objective)
    study.sampler = pickled(study.sampler)
    assert len(go_on(study, 2, objective)) == 2


@pytest.mark.parametrize("earlier", [0, 5, 12])
def test_a_copy_starts_afresh_in_another_study(earlier):
    study, other = new_study(), new_study(seed=1)
    go_on(study, 8)
    other.optimize(bowl, n_trials=earlier)
    again = pickled(other)
    other.sampler, again.sampler = pickled(study.sampler), nninf.optuna.Sampler(seed=0)
    assert go_on(other, 3) == go_on(again, 3)


def test_a_copy_learns_the_trials_that_have_run_since():
    study = new_study()
    go_on(study, 4)
    sampler = pickled(study.sampler)
    go_on(study, 4)
    study.sampler = sampler
    go_on(study, 1)
    told = [trial.value for trial in sampler._planner._mirror[1].optimizer.trials if trial.value is not None]
    assert told == [trial.value for trial in study.trials[:8]]


def test_a_signal_handler_may_pickle_in_the_middle_of_a_choice(monkeypatch):
    study, copies = new_study(), []
    go_on(study, 4)
    ask = _planner.Mirror.ask

    def interrupted(*arguments):
        point = ask(*arguments)
        copies.append(pickled(study))
        return point

    with monkeypatch.context() as patch:
        patch.setattr(_planner.Mirror, "ask", interrupted)
        go_on(study, 1)
    go_on(copies[0], 2)
    assert len(copies[0].sampler._planner._mirror[1].optimizer.pending) == 1


def test_a_pickle_without_a_checkpoint_loads():
    earlier = (
        b"cnninf.optuna._sampler\nSampler\n)\x81(V_constraints_func\nNV_seed\nI7\nV_noisy\nI00\n"
        b"V_independent_sampler\nNV_options\n}V_lock\nNV_planner\nNdb."
    )
    study = optuna.create_study(sampler=pickle.loads(earlier))
    assert go_on(study, 3) == go_on(new_study(7), 3)
    study.sampler.reseed_rng()
    assert go_on(pickled(study), 3) == go_on(study, 3)
