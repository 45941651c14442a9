"""A network that runs outside the library. These need no PyTorch."""

import json
import pickle
import statistics
import struct
import time
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import nninf

IMAGE = {"name": "image", "type": "array", "shape": [5, 8], "low": -1, "high": 1}
SPACE = {"objectives": [{"goal": "maximize"}], "parameters": [IMAGE]}
STORED = Path(__file__).resolve().parents[2] / "tests/study_file/version_3_network.jsonl"
SEEDS = range(5)


class Waves:
    """Six sine units, which are too quick to learn from a few images."""

    def __init__(self, phase=0):
        self.weights = 2 * np.cos(phase + np.outer(np.arange(40), np.arange(1, 7)))
        self.seen = Counter()

    def features(self, images):
        self.seen.update(image.round(12).tobytes() for image in images)
        return [np.sin(images.reshape(-1, 40) @ self.weights)]

    def gradients(self, images, weights):
        return (weights[0] * np.cos(images.reshape(-1, 40) @ self.weights)) @ self.weights.T

    def network(self):
        return nninf.ExternalNetwork(self.features, self.gradients, progress=False)


def response(params):
    """At most 6."""
    return float(Waves().features(params["image"][None])[0].sum())


def best_after(budget, seed, network, **options):
    optimizer = nninf.Optimizer(SPACE, seed, network=network, **options)
    optimizer.run(response, budget)
    return optimizer.best.value


def test_a_network_that_suits_finds_what_the_search_alone_does_not():
    guided, alone = (
        statistics.median(best_after(20, s, each) for s in SEEDS) for each in (Waves().network(), None)
    )
    assert guided > 5.8
    assert alone < 5


def test_it_helps_without_gradients_too():
    network = nninf.ExternalNetwork(Waves().features)
    assert statistics.median(best_after(20, seed, network) for seed in SEEDS) > 5


def test_the_papers_method_trains_a_head_on_it():
    assert statistics.median(best_after(30, seed, Waves().network(), method="nn-inf") for seed in SEEDS) > 5


def test_a_network_that_does_not_suit_costs_little():
    def best_of_slope(seed, network):
        optimizer = nninf.Optimizer(SPACE, seed, network=network)
        optimizer.run(lambda params: params["image"].sum(), 60)
        return optimizer.best.value

    misled, alone = (sum(best_of_slope(seed, each) for seed in SEEDS) for each in (Waves().network(), None))
    assert misled > 0.9 * alone


def test_noisy_batches_of_several_outcomes():
    def best(seed):
        outcomes = [{"name": "response", "goal": "maximize", "noisy": True}, {"name": "light"}]
        optimizer = nninf.Optimizer(SPACE | {"objectives": outcomes}, seed, network=Waves().network())
        rng = np.random.default_rng(seed)
        for _ in range(8):
            for trial in optimizer.ask(5):
                light = trial.params["image"].mean()
                optimizer.tell(trial, {"response": rng.normal(response(trial.params), 0.3), "light": light})
        return max(response(trial.params) for trial in optimizer.pareto)

    assert statistics.median(map(best, SEEDS)) > 5


def test_comparisons():
    def favourite(seed, network):
        optimizer = nninf.Optimizer(SPACE | {"objectives": [{"compared": True}]}, seed, network=network)
        for _ in range(20):
            loser, winner = sorted(optimizer.ask(2), key=lambda trial: response(trial.params))
            optimizer.prefer(winner, loser)
        return response(optimizer.best.params)

    guided, alone = (statistics.mean(favourite(s, each) for s in SEEDS) for each in (Waves().network(), None))
    assert guided > alone + 1


def test_the_features_of_a_trial_are_computed_once():
    waves = Waves()
    optimizer = nninf.Optimizer(SPACE, network=waves.network())
    for image in np.random.default_rng(0).uniform(-1, 1, (20, 5, 8)):
        optimizer.add({"image": image}, response({"image": image}))
    added = [trial.params["image"].round(12).tobytes() for trial in optimizer.trials]
    optimizer.run(response, 30)
    assert optimizer.explain(optimizer.best.params)[0].influence != 0
    assert [waves.seen[image] for image in added] == [1] * 20


def test_a_small_network_predicts_as_it_does_when_imported():
    rng = np.random.default_rng(0)
    first, last = rng.normal(size=(3, 40)) / 4, rng.normal(size=(1, 3))
    header = json.dumps(
        {
            "0.weight": {"dtype": "F64", "shape": [3, 40], "data_offsets": [0, 960]},
            "2.weight": {"dtype": "F64", "shape": [1, 3], "data_offsets": [960, 984]},
        }
    ).encode()
    layers = {"input": [40], "layers": [{"type": "linear"}, {"type": "tanh"}, {"type": "linear"}]}
    imported = nninf.Network(
        layers, struct.pack("<Q", len(header)) + header + first.tobytes() + last.tobytes()
    )
    centres = []

    def linearised(images):
        """The output about its first mean, and its gradient in units of each layer's weights."""
        inputs = images.reshape(-1, 40)
        hidden = np.tanh(inputs @ first.T)
        centres.append((hidden @ last.T).mean())
        by_first = ((last * (1 - hidden**2))[:, :, None] * inputs[:, None]).reshape(len(inputs), -1)
        slopes = [by_first * np.sqrt(np.mean(first**2)), hidden * np.sqrt(np.mean(last**2))]
        return [hidden @ last.T - centres[0], np.hstack(slopes)]

    points = [{"image": image} for image in rng.uniform(-1, 1, (30, 5, 8))]
    predictions = []
    for network in (imported, nninf.ExternalNetwork(linearised), None):
        optimizer = nninf.Optimizer(SPACE, network=network)
        for point in points[:25]:
            optimizer.add(point, np.tanh(first[0] @ point["image"].ravel()))
        predictions.append(optimizer.predict(points[25:]))
    np.testing.assert_allclose(predictions[1], predictions[0], rtol=1e-6)
    assert not np.allclose(predictions[2], predictions[0], rtol=1e-2)


def test_a_study_opens_without_its_network_and_asks_only_with_it(tmp_path):
    path = tmp_path / "study.jsonl"
    whole = nninf.Optimizer(SPACE, network=Waves().network())
    whole.run(response, 18)
    with nninf.Optimizer(SPACE, study=path, network=Waves().network()) as study:
        study.run(response, 14)
        pending = study.ask()
    with nninf.Optimizer(study=path) as study:
        study.tell(pending, response(pending.params))
        with pytest.warns(nninf.OptimizerWarning, match="made without it"):
            assert "Best settings" in study.report()
        with pytest.raises(nninf.InvalidInputError) as refused:
            study.ask()
        assert refused.value.diagnostic.code == "no_network"
    text = path.read_text()
    with pytest.raises(nninf.InvalidInputError, match="features differ"):
        nninf.Optimizer(study=path, network=Waves(1).network())
    with nninf.Optimizer(study=path, network=Waves().network()) as study:
        assert path.read_text() == text
        study.run(response, 18)
        assert [trial.value for trial in study.trials] == pytest.approx(
            [trial.value for trial in whole.trials]
        )
        study.use_network(Waves(1).network(), replace=True)
    with nninf.Optimizer(study=path, network=Waves(1).network()) as study:
        assert pickle.loads(pickle.dumps(study)).ask().id == 18


def test_a_stored_fingerprint_is_known_in_any_precision_and_after_a_change_of_space():
    optimizer = nninf.Optimizer.load(STORED.read_text())
    optimizer.change_space(SPACE | {"parameters": [IMAGE | {"high": 2}]})
    with pytest.raises(nninf.InvalidInputError, match="features differ"):
        optimizer.use_network(Waves(1).network())
    optimizer.use_network(
        nninf.ExternalNetwork(lambda images: [Waves().features(images)[0].astype(np.float16)])
    )
    assert optimizer.ask().id == 2


@pytest.mark.parametrize(
    ("function", "spoil", "message"),
    [
        ("features", lambda groups: 1 / 0, "features: it failed: ZeroDivisionError"),
        (
            "features",
            lambda groups: [groups[0] * np.nan],
            r"group 0 has -?nan at \[0, 0\], but must be finite",
        ),
        (
            "features",
            lambda groups: [groups[0][:, :5]],
            r"has the shape \[\d+, 5\], but must have \[\d+, 6\]",
        ),
        ("features", lambda groups: groups * 2, "it gave 2 groups, but must give 1"),
        ("features", lambda groups: groups[0], "must give a list of arrays"),
        ("gradients", lambda slopes: slopes[:, 1:], "gradients: its result has the shape"),
        ("gradients", lambda slopes: slopes + np.inf, "gradients: its result has inf"),
    ],
)
def test_a_bad_reply_fails_the_ask_and_changes_nothing(function, spoil, message):
    sound, waves, calls_left = nninf.Optimizer(SPACE, network=Waves().network()), Waves(), [10**9]
    original = getattr(waves, function)

    def spoilt_once(*arguments):
        calls_left[0] -= 1
        return spoil(original(*arguments)) if calls_left[0] == 0 else original(*arguments)

    setattr(waves, function, spoilt_once)
    optimizer = nninf.Optimizer(SPACE, network=waves.network())
    for each in (sound, optimizer):
        each.run(response, 12)
    text, calls_left[0] = optimizer.save(), 25
    with pytest.raises(nninf.InvalidInputError, match=message) as failure:
        optimizer.ask(8)
    assert (failure.value.diagnostic.code, optimizer.save()) == ("network_failed", text)
    np.testing.assert_allclose(optimizer.ask().params["image"], sound.ask().params["image"], atol=1e-6)


def test_the_networks_own_exception_is_kept_and_no_file_is_left(tmp_path):
    def interrupted(_):
        raise KeyboardInterrupt

    with pytest.raises(nninf.InvalidInputError) as failure:
        nninf.Optimizer(SPACE, study=tmp_path / "study.jsonl", network=nninf.ExternalNetwork(lambda _: {}[0]))
    assert isinstance(failure.value.__cause__, KeyError)
    assert not list(tmp_path.iterdir())
    optimizer = nninf.Optimizer(SPACE)
    with pytest.raises(KeyboardInterrupt):
        optimizer.use_network(nninf.ExternalNetwork(interrupted))
    with pytest.raises(nninf.InvalidInputError, match="must not call an optimizer"):
        optimizer.use_network(nninf.ExternalNetwork(lambda _: optimizer.trials))
    with pytest.raises(nninf.InvalidInputError, match="gp-ei takes none"):
        nninf.Optimizer(SPACE, method="gp-ei", network=Waves().network())


@pytest.mark.parametrize(("seconds_a_pass", "is_shown"), [(0.0, False), (0.6, True)])
def test_a_long_ask_shows_progress(monkeypatch, capsys, seconds_a_pass, is_shown):
    waves = Waves()
    monkeypatch.setattr(time, "monotonic", lambda: seconds_a_pass * waves.seen.total())
    nninf.Optimizer(SPACE, network=nninf.ExternalNetwork(waves.features)).run(response, 7)
    assert ("passes of the network" in capsys.readouterr().err) == is_shown
