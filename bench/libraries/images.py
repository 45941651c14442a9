"""Among 5,000 digits, one that excites a network's unit, which another model's embeddings help find."""

import warnings
from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np

import nninf

from .. import ROOT
from ..problems import Array

EMBEDDER = "resnet18.a1_in1k"
DEEP_NETWORK = "resnet50.a1_in1k"
IMAGE_SIDE = 64  # enlarged, since these models shrink their input 32 times
TOP_SHARE = 0.01
BUDGET = 300
BLACK_BOXES = ["digit classifier", "ResNet-50"]
DESCRIPTORS = ["middle layer", "last layer", "pixels"]


@cache
def features(kind: str) -> Array:
    """A row for each digit: ten units of one of the `BLACK_BOXES`, or one of the `DESCRIPTORS`."""
    path = ROOT / f"build/bench/digits/{kind}.npy"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        np.save(path, _computed(kind).flatten(1).numpy())
    return np.asarray(np.load(path))


def _computed(kind: str) -> Any:
    import timm
    import torch

    from ..reproduce.digit_networks import digits, target

    images, _ = digits()
    if kind in ("pixels", "digit classifier"):
        return images if kind == "pixels" else target()(images)
    model: Any = timm.create_model(DEEP_NETWORK if kind == "ResNet-50" else EMBEDDER, pretrained=True).eval()
    mean, deviation = (torch.tensor(model.pretrained_cfg[key]).reshape(3, 1, 1) for key in ("mean", "std"))

    def read(some: Any) -> Any:
        inputs = (torch.nn.functional.interpolate(some, IMAGE_SIDE, mode="bilinear") - mean) / deviation
        if kind == "ResNet-50":
            return model(inputs)[:, ::100]  # every hundredth class of ImageNet
        if kind == "last layer":
            return model.global_pool(model.forward_features(inputs))
        (second_stage,) = model.forward_intermediates(inputs, [2], stop_early=True, intermediates_only=True)
        return torch.nn.functional.avg_pool2d(second_stage, 2)

    with torch.no_grad():
        return torch.cat([read(some) for some in images.split(100)])


def evaluations_to_top(values: Array, tried: Iterator[int]) -> int:
    """`BUDGET` if the search has not got there by then."""
    bar = np.quantile(values, 1 - TOP_SHARE)
    return next(count for count, row in enumerate(tried, 1) if values[row] >= bar or count == BUDGET)


def by_chance(size: int) -> float:
    """The expected number of draws without replacement."""
    return (size + 1) / (TOP_SHARE * size + 1)


def ours(descriptors: Array, values: Array, seed: int) -> Iterator[int]:
    order = np.random.default_rng(seed).permutation(len(values))  # the file is sorted by digit
    image = {"name": "image", "type": "choice", "values": order.tolist(), "descriptors": descriptors[order]}
    optimizer = nninf.Optimizer(
        {"objectives": [{"name": "unit", "goal": "maximize"}], "parameters": [image]}, seed
    )
    while True:
        trial = optimizer.ask()
        yield trial.params["image"]
        optimizer.tell(trial, float(values[trial.params["image"]]))


def gaussian_process(descriptors: Array, values: Array, seed: int) -> Iterator[int]:
    """Five random rows, then expected improvement under a Matérn 5/2 kernel with one length."""
    from scipy.stats import norm
    from sklearn.gaussian_process import GaussianProcessRegressor
    from sklearn.gaussian_process.kernels import ConstantKernel, Matern, WhiteKernel

    points = descriptors.astype(float) - descriptors.mean(axis=0)
    points /= np.sqrt(np.mean(np.sum(points**2, axis=1)))
    kernel = ConstantKernel() * Matern(1.5, (0.5, 20), nu=2.5) + WhiteKernel(1e-3, (1e-6, 1))
    tried = np.random.default_rng(seed).choice(len(values), 5, replace=False).tolist()
    yield from tried
    while True:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of hyperparameters at their bounds
            model = GaussianProcessRegressor(kernel, normalize_y=True).fit(points[tried], values[tried])
        mean, sigma = model.predict(points, return_std=True)
        lead = (mean - values[tried].max()) / sigma
        improvement = sigma * (lead * norm.cdf(lead) + norm.pdf(lead))
        improvement[tried] = -1
        tried.append(int(np.argmax(improvement)))
        yield tried[-1]
