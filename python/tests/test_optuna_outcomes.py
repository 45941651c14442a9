import math

import optuna
import pytest

import nninf.optuna

optuna.logging.set_verbosity(optuna.logging.ERROR)
named_constraints = pytest.mark.skipif(not hasattr(optuna.Trial, "set_constraint"), reason="new in Optuna 5")


def new_study(directions=("minimize",), **options):
    return optuna.create_study(directions=directions, sampler=nninf.optuna.Sampler(seed=0, **options))


def point(trial):
    return trial.suggest_float("x", -5, 5), trial.suggest_float("y", -5, 5)


def outside_disc(trial):
    """Within this disc, 3% of the box, x + y is at least 1 - √2."""
    return math.hypot(trial.params["x"] - 2, trial.params["y"] + 1) - 1


def told_to_nninf(study):
    point(study.ask())
    trials = study.sampler._planner._mirror[1].optimizer.trials
    return [trial.values for trial in trials if trial.state in ("complete", "failed")]


def test_it_spreads_along_the_front_of_mixed_directions():
    def objective(trial):
        x, y = point(trial)
        return x + (y - 2) ** 2, x - (y - 2) ** 2

    study = new_study(["minimize", "maximize"])
    study.optimize(objective, n_trials=30)
    found = [trial.params["x"] for trial in study.best_trials if abs(trial.params["y"] - 2) < 0.3]
    assert len(found) >= 12  # by chance, 2
    assert max(found) - min(found) > 7


def test_constraints_func_steers_the_search_and_best_trials():
    study = new_study(constraints_func=lambda trial: [outside_disc(trial)])
    study.optimize(lambda trial: sum(point(trial)), n_trials=30)
    (best,) = study.best_trials
    assert 0 <= best.value - (1 - math.sqrt(2)) < 0.02


@named_constraints
def test_set_constraint_steers_the_search():
    def objective(trial):
        value = sum(point(trial))
        trial.set_constraint("disc", outside_disc(trial))
        return value

    study = new_study()
    study.optimize(objective, n_trials=30)
    assert 0 <= study.best_value - (1 - math.sqrt(2)) < 0.02


@named_constraints
def test_a_name_may_appear_late_and_is_kept_where_it_is_not_set():
    study = new_study()
    for constraints in [{}, {}, {"a": 4}, {"a": 2, "b": math.inf}, {"a": -math.inf, "b": -1}]:
        trial = study.ask()
        point(trial)
        for name, value in constraints.items():
            trial.set_constraint(name, value)
        study.tell(trial, 1)
    kept = {"value": 1, "constraint0": -3, "constraint1": -1}
    assert told_to_nninf(study) == [
        kept,
        kept,
        kept | {"constraint0": 4},
        {"value": 1, "constraint0": 2},
        kept,
    ]


@named_constraints
def test_a_pruned_trials_constraint_still_teaches():
    study = new_study(["minimize", "minimize"])
    study.optimize(point, n_trials=1)
    trial = study.ask()
    point(trial)
    trial.set_constraint("memory", 3)
    study.tell(trial, state=optuna.trial.TrialState.PRUNED)
    assert told_to_nninf(study)[1] == {"constraint0": 3}


def test_constraints_func_is_called_for_the_trials_that_optunas_samplers_call_it_for():
    study = new_study(constraints_func=lambda trial: [trial.number + 1])
    for value, state in [(5, "COMPLETE"), (7, "PRUNED"), (None, "PRUNED"), (None, "FAIL")]:
        trial = study.ask()
        point(trial)
        if value:
            trial.report(value, step=0)
        study.tell(trial, value if state == "COMPLETE" else None, optuna.trial.TrialState[state])
    assert [trial.system_attrs.get("constraints") for trial in study.trials] == [(1,), (2,), (3,), None]
    told = [{"value": 5, "constraint0": 1}, {"value": 7, "constraint0": 2}, {"constraint0": 3}, {}]
    assert told_to_nninf(study) == told


@pytest.mark.parametrize("listed", ["absent", None, [], [-1], [1]], ids=str)
def test_a_trial_that_lacks_constraints_is_feasible_if_optuna_says_so(listed):
    study = new_study(constraints_func=lambda _: (-2, -2))
    study.optimize(lambda trial: 1 + 0 * sum(point(trial)), n_trials=1)
    study.add_trial(
        optuna.trial.create_trial(
            value=0,
            params={"x": 0, "y": 0},
            distributions=study.trials[0].distributions,
            system_attrs={} if listed == "absent" else {"constraints": listed},
        )
    )
    assert [told["value"] for told in told_to_nninf(study)] == [1, 0]
    (best,) = study.best_trials
    assert study.sampler._planner._mirror[1].optimizer.best.values["value"] == best.value


def test_a_pruned_trial_is_not_taken_to_keep_what_it_never_set():
    study = new_study()
    trial = study.ask()
    point(trial)
    trial.report(3, step=0)
    study.tell(trial, state=optuna.trial.TrialState.PRUNED)
    study.sampler = nninf.optuna.Sampler(seed=0, constraints_func=lambda _: (2,))
    study.optimize(lambda trial: 0 * sum(point(trial)), n_trials=1)
    assert told_to_nninf(study) == [{"value": 3}, {"value": 0, "constraint0": 2}]


def test_constraints_beyond_the_limit_count_by_the_worst():
    study = new_study(constraints_func=lambda _: [-1] * 110 + [7, -1])
    study.optimize(lambda trial: sum(point(trial)), n_trials=1)
    assert list(told_to_nninf(study)[0].values())[1:] == [-1] * 99 + [7]


@pytest.mark.parametrize("returned", [[math.nan], 1.0, ["low"]])
def test_bad_constraints_raise_but_the_value_is_kept(returned):
    study = new_study(constraints_func=lambda _: returned)
    with pytest.raises(ValueError, match="constraints_func"):
        study.optimize(lambda trial: 0 * sum(point(trial)), n_trials=1)
    assert (study.trials[0].value, study.trials[0].system_attrs["constraints"]) == (0, None)


def test_intermediate_values_become_cheaper_fidelities():
    def objective(trial):
        x = trial.suggest_float("x", 0, 1)
        for step in range(9):
            trial.report((x - 0.3) ** 2 + 1 / (step + 1), step)
            if trial.should_prune():
                raise optuna.TrialPruned
        return (x - 0.3) ** 2

    sampler = nninf.optuna.Sampler(0)
    study = optuna.create_study(sampler=sampler, pruner=optuna.pruners.MedianPruner(3))
    study.optimize(objective, n_trials=20)
    first, third = sampler._planner._mirror[1].optimizer.sources()
    assert (first.name, third.name) == ("1", "3")
    assert first.results == 19 > third.results
    assert study.best_value < 1e-3
