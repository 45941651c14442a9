"""Designing the image that most excites a simulated neuron. It needs PyTorch, timm and transformers."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import cma
import numpy as np
import timm
import torch

import nninf

from .problems import Array

SHAPE = [3, 12, 12]
IMAGES, BATCH = 200, 10
SIDE = 56  # pixels that a network sees: four patches of the transformer
LAYERS = ["1.layer1", "1.layer2", "1.layer3"]
SPIKES = 5  # a trial, for each mean response to a random image that excites the neuron at all

Response = Callable[[Array], Array]


class Display(torch.nn.Module):  # type: ignore[misc]
    def forward(self, images: torch.Tensor) -> torch.Tensor:
        shown = torch.nn.functional.interpolate(images, SIDE, mode="bilinear")
        return (shown - 0.45) / 0.225  # ImageNet's mean and deviation


@cache
def _model(name: str, trained: bool = True) -> Any:
    torch.set_num_threads(1)
    torch.manual_seed(0)
    if name.startswith("timm/"):
        return torch.nn.Sequential(Display(), timm.create_model(f"hf_hub:{name}", pretrained=trained)).eval()
    from transformers import AutoModel

    return torch.nn.Sequential(Display(), AutoModel.from_pretrained(name)).eval()


@dataclass(frozen=True)
class Neuron:
    """The `index`th of a layer's channels that respond to noise, at the centre of the image."""

    model: str
    layer: str
    index: int

    def response(self) -> Response:
        layer = nninf.from_torch(_model(self.model), layers=[f"1.{self.layer}"], size=10**9)
        assert isinstance(layer, nninf.ExternalNetwork)

        def channels(images: Array) -> Array:
            places = (SIDE // 14) ** 2 + 1 if "dino" in self.model else self._side() ** 2
            maps = np.asarray(layer.features(images)[0]).reshape(len(images), -1, places)
            centre = 1 + 2 * 4 + 2 if "dino" in self.model else self._side() // 2 * (self._side() + 1)
            return np.asarray(np.maximum(maps[:, :, centre], 0))

        lively = np.flatnonzero((channels(_noise()) > 0).mean(axis=0) > 0.3)
        channel = np.random.default_rng(0).permutation(lively)[self.index]
        return lambda images: channels(images)[:, channel]

    def _side(self) -> int:
        return {"layer2": 7, "layer3": 4}[self.layer]


def _noise() -> Array:
    return np.random.default_rng(0).random((30, *SHAPE))


def _measured(response: Response, noisy: bool, seed: int) -> Response:
    if not noisy:
        return response
    usual, rng = response(_noise()), np.random.default_rng(seed)
    rate = SPIKES / usual[usual > 0].mean()
    return lambda images: rng.poisson(rate * response(images)).astype(float)


def known_network(way: str) -> nninf.ExternalNetwork | None:
    """`way` is "activations", "gradients", "untrained" or "none"."""
    if way == "none":
        return None
    model = _model("timm/resnet18.a1_in1k", way != "untrained")
    features: Any = "gradients" if way == "gradients" else "activations"
    network = nninf.from_torch(model, layers=LAYERS, features=features, progress=False)
    assert isinstance(network, nninf.ExternalNetwork)
    return network


def with_nninf(
    neuron: Neuron, network: nninf.ExternalNetwork | None, noisy: bool, seed: int
) -> tuple[float, float]:
    """The true response to `best`, and the seconds that the asks took."""
    response = neuron.response()
    measure = _measured(response, noisy, seed)
    space = {
        "objectives": [{"goal": "maximize", "noisy": noisy}],
        "parameters": [{"name": "image", "type": "array", "shape": SHAPE, "low": 0, "high": 1}],
    }
    optimizer = nninf.Optimizer(space, seed, network=network)
    asking = 0.0
    for _ in range(IMAGES // BATCH):
        start = time.process_time()
        trials = optimizer.ask(BATCH)
        asking += time.process_time() - start
        for trial, value in zip(trials, measure(np.array([t.params["image"] for t in trials])), strict=True):
            optimizer.tell(trial, value)
    assert optimizer.best
    return float(response(np.array([optimizer.best.params["image"]]))[0]), asking


def with_cma(neuron: Neuron, noisy: bool, seed: int) -> float:
    """The true response to its best image, which under noise is the best of its last batch."""
    response = neuron.response()
    measure = _measured(response, noisy, seed)
    options = {"popsize": BATCH, "seed": seed + 1, "verbose": -9, "CMA_diagonal": True}
    strategy, best = cma.CMAEvolutionStrategy(np.full(np.prod(SHAPE), 0.5), 0.3, options), 0.0
    for _ in range(IMAGES // BATCH):
        points = strategy.ask()
        images = np.clip(points, 0, 1).reshape(BATCH, *SHAPE)
        values = measure(images)
        strategy.tell(points, (-values).tolist())
        best = float(response(images[[values.argmax()]])[0]) if noisy else max(best, values.max())
    return best
