"""`from_torch` gives a network that computes what the model does, or refuses."""

import json
import re
import struct
import sys
from pathlib import Path

import numpy as np
import pytest
import small_torch

import nninf

REFERENCE = Path(__file__).resolve().parents[2] / "tests/support/reference_values.hpp"


@pytest.fixture
def real_torch():
    pytest.importorskip("torch.nn.utils.prune")
    return sys.modules["torch"]


@pytest.fixture(params=["small", "real"])
def torch(request, monkeypatch):
    if request.param == "real":
        return request.getfixturevalue("real_torch")
    monkeypatch.setitem(sys.modules, "torch", small_torch)
    return small_torch


@pytest.fixture
def model(torch):
    nn = torch.nn
    return nn.Sequential(nn.Sequential(nn.Linear(2, 3), nn.Tanh()), nn.Linear(3, 2))


def tensors(weights):
    (size,) = struct.unpack("<Q", weights[:8])
    return {
        name: np.frombuffer(
            weights[8 + size :][slice(*entry["data_offsets"])], {"F32": "<f4", "F64": "<f8"}[entry["dtype"]]
        ).reshape(entry["shape"])
        for name, entry in json.loads(weights[8 : 8 + size]).items()
    }


@pytest.mark.parametrize(("name", "mask"), [("bias", [1, 0, 1]), ("weight", [[1, 0], [0, 1], [1, 1]])])
def test_a_pruned_tensor_is_copied_as_the_model_uses_it(torch, model, square, name, mask):
    layer = model[0][0]
    torch.nn.utils.prune.custom_from_mask(layer, name, torch.tensor(mask))
    original = getattr(layer, f"{name}_orig").detach()
    original *= 2  # a training step, after which the layer's own masked copy is out of date
    network = nninf.from_torch(model)
    np.testing.assert_array_equal(tensors(network.weights)[f"0.0.{name}"], original.numpy() * mask)
    assert nninf.Optimizer(square, network=network).ask().state == "pending"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda m: m[0][0].register_forward_hook(lambda _, x, y: y * 1.00001), "output of layer 0.0 holds"),
        (lambda m: m[0][0].register_forward_hook(lambda _, x, y: y.clip(-20, 20)), "layer 0.0"),
        (lambda m: m[0][1].register_forward_pre_hook(lambda _, x: x[0] + 1), "layer 0.1"),
        (lambda m: m[0].register_forward_hook(lambda _, x, y: -y), "layer 1"),
        (lambda m: m.register_forward_pre_hook(lambda _, x: x[0] / 255), "layer 0.0"),
        (lambda m: m.register_forward_hook(lambda _, x, y: y * np.nan), "model's output holds nan"),
        (lambda m: m.register_forward_hook(lambda _, x, y: y[:, :1]), r"model's output has shape \(1,\)"),
        (lambda m: m.register_forward_hook(lambda _, x, y: 1 / 0), "raised ZeroDivisionError"),
        (lambda m: setattr(m[0][1], "forward", lambda x: x), "layer 0.1"),
        (lambda m: setattr(m[0], "forward", lambda x: x[:, [0, 1, 1]]), "ran 1 layers"),
    ],
)
def test_a_model_that_computes_something_else_is_refused(model, change, message):
    change(model)
    with pytest.raises(nninf.InvalidInputError, match=message):
        nninf.from_torch(model, head=False)


def test_a_hook_that_only_watches_is_accepted(model):
    plain = nninf.from_torch(model)
    model[0][0].register_forward_hook(lambda layer, x, y: setattr(layer, "last_output", y))
    assert nninf.from_torch(model) == plain
    assert not hasattr(model[0][0], "last_output")


def test_an_input_shape_that_does_not_fit_is_refused(model):
    with pytest.raises(nninf.InvalidInputError, match=r"shape \(5,\).*input_shape"):
        nninf.from_torch(model, input_shape=[5], head=False)


def test_the_check_computes_the_reference_cnn_as_the_library_must():
    from nninf._agreement import apply_layer, fitting_shape

    def constant(name):
        return re.search(rf"\b{name}\b(.*?);", REFERENCE.read_text(encoding="utf-8"), re.S)[1]

    def text(name):
        return "".join(re.findall(r'R"\((.*)\)"', constant(name)))

    def outputs(x):
        for layer in layers:
            x = apply_layer(layer, weights, x)
        return x

    layers, weights = json.loads(text("cnn_layers")), tensors(bytes.fromhex(text("cnn_safetensors_hex")))
    expected = [float(number) for number in constant("cnn_outputs").strip("{}").split(",")]
    images = np.sin(np.arange(140.0) ** 2).reshape(2, 2, 7, 5)
    np.testing.assert_allclose(outputs(images).ravel(), expected, atol=1e-9, rtol=0)
    assert outputs(np.ones([1, *fitting_shape(layers, weights)])).shape == (1, 3)


def test_the_model_and_the_random_state_are_untouched(real_torch):
    torch, nn = real_torch, real_torch.nn
    model = nn.Sequential(
        nn.utils.spectral_norm(nn.Linear(2, 3)), nn.Dropout(), nn.ReLU(True), nn.Linear(3, 1)
    )
    model[2].register_forward_hook(lambda _, x, y: y + 0 * torch.rand(1))

    def everything():
        state = {name: (tensor.dtype, tensor.tolist()) for name, tensor in model.state_dict().items()}
        modes = [(module.training, len(module._forward_hooks)) for module in model.modules()]
        return state, modes, model[0].weight.tolist(), torch.get_rng_state().tolist()

    before = everything()
    network = nninf.from_torch(model)
    assert everything() == before
    model.eval()(torch.ones(1, 2))
    np.testing.assert_allclose(tensors(network.weights)["0.weight"], model[0].weight.detach(), rtol=1e-5)


@pytest.mark.parametrize("precision", ["float32", "float64", "bfloat16"])
@pytest.mark.parametrize(
    "build",
    [
        lambda nn: [
            nn.Conv2d(3, 4, (5, 2), (2, 1), 3, (1, 2)),
            nn.MaxPool2d(2),
            nn.Flatten(),
            nn.Linear(140, 1),
        ],
        lambda nn: [nn.AvgPool2d(3, 2), nn.Flatten(), nn.Linear(13, 4), nn.SiLU(), nn.Linear(4, 1)],
        lambda nn: [nn.Conv2d(1, 1, 3, bias=False), nn.Sigmoid(), nn.Dropout2d(), nn.Flatten()],
        lambda nn: [nn.Flatten(), nn.Linear(6, 1)],
    ],
)
def test_an_image_model_is_checked_without_an_input_shape(real_torch, build, precision):
    model = real_torch.nn.Sequential(*build(real_torch.nn)).to(getattr(real_torch, precision))
    assert len(nninf.from_torch(model).layers) == len(model)
    model[0].register_forward_hook(lambda _, x, y: y + 0.001)
    with pytest.raises(nninf.InvalidInputError, match="layer 0 holds"):
        nninf.from_torch(model, head=False)
