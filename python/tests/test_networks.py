import json
import struct

import numpy as np
import pytest

import nninf


@pytest.fixture
def torch():
    return pytest.importorskip("torch")


def tensors(network):
    (size,) = struct.unpack("<Q", network.weights[:8])
    data = network.weights[8 + size :]
    return {
        name: np.frombuffer(data[slice(*entry["data_offsets"])], "<f4").reshape(entry["shape"])
        for name, entry in json.loads(network.weights[8 : 8 + size]).items()
    }


@pytest.fixture
def network():
    header = json.dumps({"0.weight": {"dtype": "F64", "shape": [3, 2], "data_offsets": [0, 48]}}).encode()
    weights = struct.pack("<Q", len(header)) + header + struct.pack("<6d", 1, 0, 0, 1, 1, -1)
    return nninf.Network([{"type": "linear"}, {"type": "tanh"}, {"type": "head"}], weights)


@pytest.mark.parametrize("method", ["auto", "nn-inf"])
def test_a_network_drives_the_search_and_its_study_resumes(square, network, method, tmp_path):
    network.save(tmp_path / "layers.json", tmp_path / "weights.safetensors")
    loaded = nninf.Network.load(tmp_path / "layers.json", tmp_path / "weights.safetensors")
    assert loaded == network

    def after_five(**options):
        optimizer = nninf.Optimizer(square, method=method, initial_samples=4, **options)
        optimizer.run(lambda params: (params["x"] - 0.4) ** 2 + (params["y"] - 0.5) ** 2, 5)
        return optimizer

    after_five(network=loaded, study=tmp_path / "study").close()
    resumed = nninf.Optimizer(study=tmp_path / "study").ask(3)
    assert resumed == after_five(network=network).ask(3)
    assert resumed != after_five().ask(3)


def test_damaged_weights_are_refused(square, network):
    with pytest.raises(nninf.InvalidInputError, match=r"0\.weight"):
        nninf.Optimizer(square, network=nninf.Network(network.layers, network.weights[:-8]))


def test_an_earlier_campaign_guides_the_first_trials(square):
    def distance(params):
        return np.hypot(params["x"] - 0.8, params["y"] - 0.3)

    earlier = [{"x": x, "y": y} for x, y in np.random.default_rng(0).random((60, 2))]
    optimizer = nninf.Optimizer(square, pretrain=((params, 50 * distance(params) ** 2) for params in earlier))
    optimizer.run(distance, 3)
    assert optimizer.best.value < 0.1


def test_from_torch_copies_layers_and_weights(torch, square):
    nn = torch.nn
    relu = nn.ReLU()
    features = nn.Sequential(nn.Conv2d(1, 2, 3, padding="same"), relu, nn.MaxPool2d(2)).requires_grad_(False)
    model = nn.Sequential(features, nn.Flatten(), nn.Dropout(), nn.Linear(8, 5), relu, nn.Linear(5, 3))
    network = nninf.from_torch(model, input_shape=(1, 4, 4))
    layers = network.layers["layers"]
    types = ["conv2d", "relu", "max_pool2d", "flatten", "identity", "linear", "relu", "head"]
    assert [layer["type"] for layer in layers] == types
    assert (layers[0]["padding"], layers[0]["frozen"], layers[5]["frozen"]) == ([1, 1], True, False)
    assert list(tensors(network)) == ["0.0.weight", "0.0.bias", "3.weight", "3.bias"]
    for name, tensor in tensors(network).items():
        np.testing.assert_array_equal(tensor, model.state_dict()[name])

    square["parameters"] = [{"name": "image", "type": "array", "shape": [4, 4], "low": 0, "high": 1}]
    optimizer = nninf.Optimizer(square, network=network, initial_samples=3)
    optimizer.run(lambda params: params["image"].sum(), 5)
    assert [trial.state for trial in optimizer.trials] == ["complete"] * 5


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda nn: nn.Linear(2, 1), "Linear.*Sequential"),
        (lambda nn: nn.Sequential(nn.Tanh(), nn.LSTM(2, 2)), "layer 1 is 'LSTM'"),
        (lambda nn: nn.Sequential(type("ReLU", (nn.ReLU,), {})()), "layer 0"),
        (lambda nn: nn.Sequential(nn.Conv2d(2, 2, 1, groups=2)), "groups of layer 0"),
        (lambda nn: nn.Sequential(nn.MaxPool2d(2, ceil_mode=True)), "ceil_mode"),
        (lambda nn: nn.Sequential(nn.Conv2d(1, 1, 2, padding="same")), "kernel_size"),
    ],
)
def test_from_torch_names_what_it_cannot_copy(torch, build, message):
    with pytest.raises(nninf.InvalidInputError, match=message):
        nninf.from_torch(build(torch.nn), head=False)
