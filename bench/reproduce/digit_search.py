"""One search for the image that most excites an output unit of an MNIST classifier."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

import nninf

from ..problems.problem import Array

SIDE = 28
PRETRAINED_ON = {2: (5, 6), 3: (1, 8)}


@dataclass(frozen=True)
class Setup:
    """The defaults are the authors'."""

    darkest: int = -1  # the networks are trained on pixels from 0 to 1
    bounded_head: bool = True
    pretraining_steps: int = 1000
    rank: int = 10
    beta: float = 0.04  # they multiply sigma by 0.2


def image_space(darkest: int) -> dict[str, Any]:
    image = {"name": "image", "type": "array", "shape": [SIDE, SIDE], "low": darkest, "high": 1}
    return {"objectives": [{"name": "output", "goal": "maximize"}], "parameters": [image]}


def search(digit: int, contender: str, setup: Setup, steps: int, seed: int) -> list[float]:
    """The output at each step, followed by the pixels of the best image."""
    from . import digit_networks, published_gp

    output = partial(digit_networks.unit_output, digit)
    method, _, variant = contender.partition(" ")
    if method == "their-gp":
        images = published_gp.maximise(output, SIDE * SIDE, steps, seed, refits=not variant)
    else:
        optimizer, tried = _optimizer(digit, method, variant, setup, seed), []
        for _ in range(steps):
            trial = optimizer.ask()
            tried.append(np.ravel(trial.params["image"]))
            optimizer.tell(trial, output(tried[-1]))
        images = np.array(tried)
    outputs: Array = np.array([output(image) for image in images])
    return [*outputs, *images[outputs.argmax()]]


def _optimizer(digit: int, method: str, start: str, setup: Setup, seed: int) -> nninf.Optimizer:
    from .digit_networks import surrogate

    space = image_space(setup.darkest)
    if not start:
        return nninf.Optimizer(space, seed, method=method)
    pair = PRETRAINED_ON[digit] if start == "pre-trained" else None
    model = surrogate(pair, seed, bounded=setup.bounded_head, pretraining_steps=setup.pretraining_steps)
    network = nninf.from_torch(model)
    if method == "nn-inf":
        return nninf.Optimizer(
            space, seed, method=method, network=network, beta=setup.beta, paper={"rank": setup.rank}
        )
    return nninf.Optimizer(space, seed, method=method, network=network)
