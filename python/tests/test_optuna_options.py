"""The options that the Optuna sampler hands to the optimizer: each works, or is refused by name."""

import re
from pathlib import Path

import numpy as np
import optuna
import pytest

import nninf.optuna

optuna.logging.set_verbosity(optuna.logging.ERROR)


def bowl(trial):
    return (trial.suggest_float("x", -5, 5) - 1) ** 2 + (trial.suggest_float("y", -5, 5) + 2) ** 2


def search(trials, direction="minimize", **options):
    study = optuna.create_study(direction=direction, sampler=nninf.optuna.Sampler(seed=0, **options))
    study.optimize(bowl, n_trials=trials)
    return study


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("method", "fastest"),
        ("study", "run.study"),
        ("space", {}),
        ("goal", "up"),
        ("network", "resnet"),
        ("pretrain", 3),
        ("pretrain", [3]),
        ("pretrain", [({"x": 1}, "low")]),
    ],
)
def test_a_wrong_option_is_refused_at_once(name, value, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(nninf.InvalidInputError, match=name):
        nninf.optuna.Sampler(**{name: value})
    assert not list(tmp_path.iterdir())


def test_a_warning_about_the_options_comes_once():
    with pytest.warns(nninf.OptimizerWarning, match="ablation") as caught:
        search(4, method="random", ablation="no-sigma")
    assert len(caught) == 1


def test_a_goal_must_agree_with_the_study():
    assert len(search(2, "maximize", goal="maximize").trials) == 2
    with pytest.raises(nninf.InvalidInputError, match=r"goal is 'maximize'.*direction \(minimize\)"):
        search(1, goal="maximize")


def test_pretrain_takes_optunas_names_and_values():
    rows = np.random.default_rng(0).uniform(-5, 5, (60, 2))
    earlier = (({"x": x, "y": y}, (x - 1) ** 2 + (y + 2) ** 2) for x, y in rows)
    assert search(4, pretrain=earlier).best_value < 0.1  # by chance, once in 80


@pytest.mark.parametrize("row", [{"x": 0, "why": 0}, {"x": 0, "y": "low"}, {"x": 0, "y": 1e9}])
def test_a_pretrain_row_that_does_not_fit_is_refused_with_the_parameters_name(row):
    with pytest.raises(nninf.InvalidInputError, match=r"(?=.*pretrain).*'y'"):
        search(2, pretrain=[(row, 1.0)] * 10)


def test_a_network_is_used_if_it_fits_the_space():
    torch = pytest.importorskip("torch")
    torch.manual_seed(0)

    def network(inputs):
        layers = torch.nn.Linear(inputs, 8), torch.nn.Tanh(), torch.nn.Linear(8, 1)
        return nninf.from_torch(torch.nn.Sequential(*layers))

    ours, plain = search(20, network=network(2)), search(20)
    assert ours.best_value < 0.1
    assert ours.best_params != plain.best_params
    with pytest.raises(nninf.InvalidInputError, match="network"):
        search(2, network=network(3))


def test_the_manuals_example_runs():
    page = (Path(__file__).resolve().parents[2] / "docs/optuna.md").read_text(encoding="utf-8")
    names = {}
    exec("\n".join(re.findall(r"^```python\n(.*?)^```", page, re.S | re.M)), names)
    assert names["study"].best_value < 1e-3
