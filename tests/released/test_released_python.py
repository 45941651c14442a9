"""The Python in the release's manuals, each listing followed by checks of its result."""

from concurrent.futures import ThreadPoolExecutor

import optuna
import pytest

import nninf
import nninf.optuna

space = {
    "objectives": [{"name": "yield", "goal": "maximize"}],
    "parameters": [
        {"name": "temperature", "type": "real", "low": 20, "high": 120},
        {"name": "minutes", "type": "integer", "low": 5, "high": 90, "step": 5},
        {"name": "solvent", "type": "choice", "values": ["water", "ethanol"]},
    ],
}


def react(params):
    bonus = 10 if params["solvent"] == "ethanol" else 0
    return 80 + bonus - abs(params["temperature"] - 85) - abs(params["minutes"] - 30) / 2


@pytest.fixture
def opt():
    opt = nninf.Optimizer(space, seed=0)
    opt.add({"temperature": 60, "minutes": 20, "solvent": "water"}, 50.0)  # an earlier result
    for _ in range(5):
        for trial in opt.ask(4):
            opt.tell(trial, react(trial.params))
    return opt


def test_one_call():
    result = nninf.minimize(lambda x: (x[0] - 1) ** 2 + abs(x[1]), [(-5, 5), (-2, 2)], budget=40, seed=0)

    assert result.x == pytest.approx([1, 0], abs=0.25)
    assert result.fun < 0.05
    assert result.nfev == 40


def test_ask_and_tell(opt):
    assert len(opt.trials) == 21
    assert opt.best.value == react(opt.best.params) > 78


def test_questions_to_the_model(opt):
    point = {"temperature": 90, "minutes": 30, "solvent": "water"}
    mean, sigma = opt.predict([point], noise=True)  # arrays, in the objective's units
    entries = [(entry.trial.params, entry.influence) for entry in opt.explain(point)[:3]]
    shares = opt.importance()  # {name: share}, the largest first
    surprise = max(opt.leave_one_out(), key=lambda held: abs(held.value - held.mean) / held.sigma)

    assert mean == pytest.approx([react(point)], abs=20)
    assert 0 < sigma[0] < 30
    assert abs(entries[0][1]) >= abs(entries[1][1]) >= abs(entries[2][1]) > 0
    assert next(iter(shares)) == "temperature"
    assert surprise.value == opt.trials[surprise.id].value


def test_events(opt, capsys):
    with opt.subscribe(lambda event: print(event.kind, event.trial.id)):
        opt.run(react, budget=23)

    opt.ask()  # after the subscription's end
    heard = [line for line in capsys.readouterr().out.splitlines() if not line.startswith("improved")]
    assert heard == ["asked 21", "told 21", "asked 22", "told 22"]


def test_studies():
    with nninf.Optimizer(space, study="reaction.study") as first_day:
        unfinished = first_day.ask()

    with nninf.Optimizer(study="reaction.study") as next_day:
        assert next_day.ask() == unfinished  # pending trials are offered again
        next_day.tell(unfinished, 71.5)  # on disk before this returns

    with nninf.Optimizer(study="reaction.study") as last_day:
        assert last_day.best.value == 71.5


def test_in_parallel():
    with ThreadPoolExecutor(4) as pool:
        result = nninf.minimize(lambda x: x @ x, [(-1, 2)] * 3, budget=24, executor=pool)
    table = result.to_dataframe()

    assert list(table["state"]) == ["complete"] * 24
    assert result.fun < 0.3


def test_optuna():
    study = optuna.create_study(sampler=nninf.optuna.Sampler(seed=0))
    study.optimize(lambda trial: (trial.suggest_float("x", -5, 5) - 2) ** 2, n_trials=20)

    assert study.best_params == {"x": pytest.approx(2, abs=0.03)}


def test_your_own_network():
    torch = pytest.importorskip("torch")
    torch.manual_seed(0)

    model = torch.nn.Sequential(torch.nn.Linear(2, 16), torch.nn.Tanh(), torch.nn.Linear(16, 1))
    result = nninf.minimize(lambda x: x @ x, [(-1, 1)] * 2, budget=15, network=nninf.from_torch(model))

    assert result.fun < 0.05


def test_a_network_over_images():
    nn = pytest.importorskip("torch").nn
    model = nn.Sequential(nn.Flatten(), nn.Linear(784, 2), nn.Tanh(), nn.Linear(2, 1))

    network = nninf.from_torch(model)
    space = {
        "objectives": [{"name": "response", "goal": "maximize"}],
        "parameters": [{"name": "image", "type": "array", "shape": [28, 28], "low": 0, "high": 1}],
    }
    optimizer = nninf.Optimizer(space, network=network)
    network.save("layers.json", "weights.safetensors")

    assert nninf.Network.load("layers.json", "weights.safetensors") == network
    assert optimizer.ask().params["image"].shape == (28, 28)


def test_an_earlier_campaign(opt):
    earlier = [(trial.params, trial.value) for trial in opt.trials if trial.state == "complete"]
    related = nninf.Optimizer(space, pretrain=earlier)
    first = related.ask().params

    assert react(first) > 70
