"""The Optuna sampler on objectives whose space is not one fixed box. A fallback's warning fails a test."""

import math
import random

import optuna
import pytest

import nninf.optuna
from nninf.optuna import _planner

optuna.logging.set_verbosity(optuna.logging.ERROR)
pytestmark = pytest.mark.filterwarnings("ignore::optuna.exceptions.ExperimentalWarning")


def new_study(seed=0):
    return optuna.create_study(sampler=nninf.optuna.Sampler(seed=seed))


def search(objective, trials, study=None):
    """The best of these trials."""
    study = study or new_study()
    study.optimize(objective, n_trials=trials, catch=ZeroDivisionError)
    return min(trial.value for trial in study.trials[-trials:] if trial.value is not None)


def bowl(trial, low=-5, high=5):
    return (trial.suggest_float("x", low, high) - 1) ** 2 + (trial.suggest_float("y", -5, 5) + 2) ** 2


def models(trial):
    shared = (trial.suggest_float("shared", -1, 1) - 0.3) ** 2
    model = trial.suggest_categorical("model", ["forest", "svm", "constant"])
    if model == "constant":
        return shared + 1
    if model == "forest":
        return shared + 0.3 + (trial.suggest_int("depth", 1, 20) - 7) ** 2 / 100
    cost = math.log10(trial.suggest_float("C", 1e-3, 1e3, log=True)) ** 2 / 9
    if trial.suggest_categorical("kernel", ["linear", "rbf"]) == "linear":
        return shared + cost + 0.2
    return shared + cost + (trial.suggest_float("gamma", 0, 1) - 0.7) ** 2


def conditions(study):
    slots = study.sampler._planner._layout.slots
    return [(slot.name, {each.parent.name: sorted(each.codes) for each in slot.when}) for slot in slots]


def test_nested_branches_are_found_and_searched():
    study = new_study()
    assert search(models, 60, study) < 1e-3
    assert dict(conditions(study)) == {
        "shared": {},
        "model": {},
        "depth": {"model": [0]},
        "C": {"model": [1]},
        "kernel": {"model": [1]},
        "gamma": {"kernel": [1]},
    }


def test_a_count_of_layers_is_a_condition():
    def objective(trial):
        layers = trial.suggest_int("layers", 1, 4)
        return abs(layers - 3) + sum((trial.suggest_float(f"w{i}", 0, 1) - 0.3) ** 2 for i in range(layers))

    study = new_study()
    assert search(objective, 60, study) < 1e-3
    assert [when.get("layers") for _, when in conditions(study)] == [None, None, [1, 2, 3], [2, 3], [3]]


def test_a_finite_conditional_space_is_covered_without_a_repeat():
    def objective(trial):
        branch = trial.suggest_categorical("branch", ["p", "q", "none"])
        return 0 if branch == "none" else trial.suggest_int(branch, 1, 4)

    study = new_study()
    study.optimize(objective, n_trials=9)
    assert len({tuple(trial.params.items()) for trial in study.trials}) == 9


@pytest.mark.parametrize("early", [lambda: 100, lambda: 1 / 0], ids=["returns", "fails"])
@pytest.mark.parametrize("number", [0, 3])
@pytest.mark.parametrize("asks", [False, True])
def test_a_trial_that_ends_early_does_no_harm(early, number, asks):
    def objective(trial):
        if asks:
            trial.suggest_float("x", -5, 5)
        return early() if trial.number == number else bowl(trial)

    assert sorted(search(objective, 35, new_study(seed)) for seed in range(3))[1] < 1e-3


def test_presence_may_depend_on_a_float():
    def objective(trial):
        x = trial.suggest_float("x", -5, 5)
        return bowl(trial) if x > 0 else 5 + x**2

    assert search(objective, 45) < 1e-3


def test_a_range_may_depend_on_another_parameter():
    def objective(trial):
        top = trial.suggest_float("top", 0, 10)
        below = trial.suggest_float("below", 0, top)
        assert below <= top
        return (top - 6) ** 2 + (below - 2) ** 2

    assert search(objective, 45) < 1e-3


def test_one_name_may_have_a_range_for_each_branch():
    def objective(trial):
        if trial.suggest_categorical("unit", ["small", "large"]) == "small":
            return 0.2 + (trial.suggest_float("size", 0, 1) - 0.1) ** 2
        return (trial.suggest_float("size", 100, 200) / 100 - 1.8) ** 2

    study = new_study()
    assert search(objective, 30, study) < 1e-6
    assert sorted(when["unit"] for name, when in conditions(study) if name == "size") == [[0], [1]]


# The wide range holds the optimum, so it stops before that is found: the search would not return there.
@pytest.mark.parametrize(("before", "trials"), [((-5, 0), 20), ((-20, 20), 8), ((3, 8), 20)])
def test_earlier_results_teach_after_a_range_is_edited(before, trials):
    study = new_study()
    search(lambda trial: bowl(trial, *before), trials, study)
    assert search(lambda trial: bowl(trial, -1, 3), 12, study) < 0.01
    assert all(-1 <= trial.params["x"] <= 3 for trial in study.trials[trials:])


def test_a_range_may_move_in_every_trial():
    assert search(lambda trial: bowl(trial, -5 + trial.number / 10, 5), 35) < 1e-2


def test_a_parameter_may_be_added_and_another_dropped():
    study = new_study()
    search(lambda trial: bowl(trial) + trial.suggest_float("old", -1, 0), 20, study)
    assert search(lambda trial: bowl(trial) + (trial.suggest_float("new", -5, 5) - 3) ** 2, 35, study) < 0.01
    assert [name for name, _ in conditions(study)] == ["x", "y", "new"]


def valley(trial):
    """The best x and y follow z, which is asked for last."""
    x, y, z = (trial.suggest_float(name, -5, 5) for name in "xyz")
    return (x - z) ** 2 + (y + z) ** 2 + (z + 2) ** 2


@pytest.mark.parametrize("free_trials", [0, 20])
@pytest.mark.parametrize("enqueued", [False, True])
def test_the_rest_is_chosen_to_suit_a_fixed_value(free_trials, enqueued):
    study = new_study()
    study.optimize(valley, n_trials=free_trials)
    if enqueued:
        for _ in range(25):
            study.enqueue_trial({"z": 3})
    else:
        study.sampler = optuna.samplers.PartialFixedSampler({"z": 3}, study.sampler)
    assert search(valley, 25, study) - 25 < 0.01


def test_a_fixed_value_does_not_force_its_branch():
    study = new_study()
    study.sampler = optuna.samplers.PartialFixedSampler({"depth": 20, "gamma": 0.0}, study.sampler)
    assert search(models, 50, study) - 0.2 < 1e-3


def test_ranges_beyond_a_spaces_limits_are_searched():
    def objective(trial):
        assert 0 <= trial.suggest_int("seed", 0, 2**63 - 1) < 2**63
        return (math.log10(trial.suggest_float("e", 1e-300, 1, log=True)) + 200) ** 2

    assert search(objective, 30) < 0.01


@pytest.mark.parametrize("sign", [-1, 1])
@pytest.mark.parametrize(
    "distribution",
    [
        optuna.distributions.IntDistribution(0, 2**63 - 1),
        optuna.distributions.IntDistribution(1, 2**63 - 1, log=True),
        optuna.distributions.FloatDistribution(-1e308, 1e308),
        optuna.distributions.FloatDistribution(5e-324, 1.7e308, log=True),
        optuna.distributions.FloatDistribution(0, 1e-200),
        optuna.distributions.FloatDistribution(0, 1, step=1e-18),
    ],
)
def test_an_extreme_range_is_kept_to_its_ends(distribution, sign):
    study = new_study()
    for _ in range(12):
        value = (trial := study.ask({"v": distribution})).params["v"]
        assert distribution.low <= value <= distribution.high
        assert study.tell(trial, sign * (math.log(value) if distribution.log else value / distribution.high))
        assert study.trials[-1].params["v"] == value


def test_a_settled_space_is_not_worked_out_again(monkeypatch):
    study = new_study()
    search(models, 40, study)
    monkeypatch.setattr(_planner, "infer_layout", None)
    monkeypatch.setattr(_planner, "Mirror", None)
    search(models, 10, study)
    assert len(study.sampler._planner._history._open) == 1


def random_objective(seed):
    """Parameters whose presence and ranges depend on earlier values, on the time, or on chance."""

    def objective(trial):
        values = [trial.suggest_float("first", 0, 1)]
        chance = random.Random(trial.number)
        for i in range(6):
            rule = random.Random(f"{seed} {i}")
            parent = trial.params.get(f"p{rule.randrange(i + 1) - 1}", values[0])
            if not rule.choice([True, parent >= 1, parent < 0.5, trial.number > 8, chance.random() < 0.7]):
                continue
            if chance.random() < 0.03:
                raise optuna.TrialPruned
            high = rule.choice([3, 3, 1 + int(2 * parent), 1 + trial.number // 7 % 3])
            kind = rule.randrange(4)
            if kind == 0:
                values.append(trial.suggest_categorical(f"p{i}", [0, 1, 2]))
            elif kind == 1:
                values.append(trial.suggest_int(f"p{i}", 1, high, log=rule.random() < 0.5))
            else:
                values.append(trial.suggest_float(f"p{i}", 0, high, step=0.5 if kind == 2 else None))
        return sum((value - 1) ** 2 for value in values)

    return objective


@pytest.mark.parametrize("seed", range(8))
def test_any_objective_gets_values_in_range_and_every_trial_teaches(seed):
    study = new_study(seed)
    study.optimize(random_objective(seed), n_trials=25)
    for trial in study.trials:
        for name, distribution in trial.distributions.items():
            assert distribution._contains(distribution.to_internal_repr(trial.params[name]))
    study.ask().suggest_float("first", 0, 1)
    told = [
        trial.value for trial in study.sampler._planner._mirror[1].optimizer.trials if trial.value is not None
    ]
    assert sorted(told) == sorted(trial.value for trial in study.trials if trial.value is not None)
