"""Modules that run in PyTorch. `make test-torch` installs it."""

import copy
import pickle

import numpy as np
import pytest

import nninf

torch = pytest.importorskip("torch")
nn = torch.nn

SPACE = {"parameters": [{"name": "image", "type": "array", "shape": [2, 6, 6], "low": 0, "high": 1}]}
IMAGES = np.random.default_rng(0).random((3, 2, 6, 6))


class Block(nn.Module):
    def __init__(self):
        super().__init__()
        self.convolution, self.norm = nn.Conv2d(4, 4, 3, padding=1), nn.BatchNorm2d(4)

    def forward(self, x):
        return x + torch.tanh(self.norm(self.convolution(x)))


class Model(nn.Module):
    """With skip connections, normalisation, attention, dropout, a layer in place and one that never runs."""

    def __init__(self):
        super().__init__()
        torch.manual_seed(0)
        self.stem, self.squash = nn.Conv2d(2, 4, 1), nn.SiLU(inplace=True)
        self.blocks = nn.ModuleList(Block() for _ in range(3))
        self.attention = nn.MultiheadAttention(4, 2, dropout=0.5, batch_first=True)
        self.spare = nn.Linear(4, 1)

    def forward(self, x):
        x = self.squash(self.stem(x))
        for block in self.blocks:
            x = block(x)
        tokens = x.flatten(2).transpose(1, 2)
        return self.attention(tokens, tokens, tokens)[0]


@pytest.mark.parametrize("features", ["activations", "gradients"])
def test_the_gradients_agree_with_finite_differences(features):
    model = Model().double().requires_grad_(False)
    network = nninf.from_torch(model, layers=["stem", "blocks.1", "attention"], features=features, size=40)
    rng = np.random.default_rng(1)
    weights = [rng.normal(size=group.shape) for group in network.features(IMAGES)]
    assert all(weight.shape[1] <= 40 for weight in weights)
    with torch.inference_mode():
        slopes = network.gradients(IMAGES, weights)
    for step in 1e-6 * rng.normal(size=(5, *IMAGES.shape)):
        pairs = zip(weights, network.features(IMAGES + step), network.features(IMAGES - step), strict=True)
        change = sum((weight * (above - below)).sum() for weight, above, below in pairs) / 2
        assert (slopes * step).sum() == pytest.approx(change, rel=1e-5)
    assert not any(weight.requires_grad for weight in model.parameters())


def test_activations_are_the_layers_own_and_pooled():
    model = Model().double()
    (whole,) = nninf.from_torch(model, layers=["stem"]).features(IMAGES)
    (pooled,) = nninf.from_torch(model, layers=["stem"], size=35).features(IMAGES)
    expected = model.stem(torch.tensor(IMAGES)).detach().numpy()
    np.testing.assert_allclose(whole, expected.reshape(3, -1))
    np.testing.assert_allclose(pooled, expected.reshape(3, 4, 2, 3, 2, 3).mean(axis=(3, 5)).reshape(3, -1))


@pytest.mark.parametrize("dtype", [torch.float32, torch.bfloat16])
def test_the_module_is_left_as_it_was(dtype, caplog):
    model = Model().to(dtype)
    model.blocks[0].eval()
    before, modes = copy.deepcopy(model.state_dict()), [part.training for part in model.modules()]
    state = torch.get_rng_state()
    optimizer = nninf.Optimizer(SPACE, network=nninf.from_torch(model))
    assert "layers=['blocks.0', 'blocks.1', 'blocks.2']" in caplog.text
    optimizer.run(lambda params: params["image"].std(), 12)
    torch.testing.assert_close(model.state_dict(), before, rtol=0, atol=0)
    assert [part.training for part in model.modules()] == modes
    assert all(weight.grad is None for weight in model.parameters())
    assert torch.equal(torch.get_rng_state(), state)
    assert pickle.loads(pickle.dumps(optimizer)).ask().id == 12


def test_what_cannot_be_copied_runs_in_place_and_says_so(caplog):
    assert isinstance(nninf.from_torch(nn.Sequential(nn.Linear(2, 1))), nninf.Network)
    assert not caplog.text
    assert isinstance(
        nninf.from_torch(nn.Sequential(nn.Linear(2, 3), nn.LayerNorm(3))), nninf.ExternalNetwork
    )
    assert "cannot be copied: layer 1 is 'LayerNorm'" in caplog.text
    assert nninf.from_torch(nn.Linear(2, 3)).features(np.ones((4, 2)))[0].shape == (4, 3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"layers": ["blocks.7"]}, r"layers\[0\] is 'blocks.7'.*such as \['blocks"),
        ({"layers": "stem"}, "a list of names"),
        ({"layers": ["spare"]}, "'spare' never runs"),
        ({"layers": ["squash"], "features": "gradients"}, "a layer with weights"),
        ({"layers": ["stem"], "head": True}, "head is True"),
        ({"layers": ["stem"], "input_shape": [8, 3, 3]}, "RuntimeError.*channels"),
        ({"features": "weights"}, "'activations' or 'gradients'"),
        ({"size": 0}, "size is 0"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(nninf.InvalidInputError, match=message):
        nninf.Optimizer(SPACE, network=nninf.from_torch(Model(), **options))
