"""The time and memory of one suggestion from a network of a million weights."""

import resource
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import numpy as np

import nninf

from ..document import figure, markdown_table, replace_section
from .digit_search import SIDE, image_space
from .settings import Settings

OBSERVATIONS = 200


def first_suggestion(network: nninf.Network, method: str, seed: int) -> list[float]:
    """Seconds of CPU, and this process's peak memory in MB."""
    optimizer = nninf.Optimizer(image_space(darkest=0), seed=seed, method=method, network=network)
    for image in np.random.default_rng(seed).uniform(size=(OBSERVATIONS, SIDE, SIDE)):
        optimizer.add({"image": image}, float(image[:10].sum() - image[10:].std()))
    start = time.process_time()
    optimizer.ask()
    return [time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024]


def measure(method: str, seed: int) -> list[float]:
    import torch
    from torch import nn

    torch.manual_seed(seed)
    model = nn.Sequential(
        *(nn.Conv2d(1, 8, 5), nn.ReLU(), nn.MaxPool2d(2), nn.Flatten()),
        *(nn.Linear(1152, 768), nn.ReLU(), nn.Linear(768, 192), nn.ReLU(), nn.Linear(192, 1)),
    )
    with ProcessPoolExecutor(1, get_context("forkserver")) as fresh:  # its peak does not count PyTorch
        cost = fresh.submit(first_suggestion, nninf.from_torch(model), method, seed).result()
    return [sum(weights.numel() for weights in model.parameters()), *cost]


def report(settings: Settings) -> None:
    rows = [
        [method, *map(figure, settings.runs(f"large/{method}", 1, partial(measure, method))[0])]
        for method in ("auto", "nn-inf")
    ]
    table = markdown_table(["method", "weights", "seconds", "peak MB"], rows)
    replace_section(settings.docs / "networks.md", "large", table)
