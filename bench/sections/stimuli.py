"""What a deep network gains in designing images. `--quick` takes the tuning units."""

import json
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

import numpy as np

import nninf

from .. import ROOT
from ..document import markdown_table
from ..plan import Plan
from ..store import build_id

RESNET, DINO = "timm/resnet50.a1_in1k", "facebook/dinov2-small"
LAYERS = {
    RESNET: ["layer2", "layer3"],
    DINO: ["encoder.layer.2.mlp.fc1", "encoder.layer.5.mlp.fc1"],
}
TUNING_UNITS, REPORTED_UNITS = range(2), range(100, 106)  # of each layer; a unit's number is also its seed
ROWS = [
    ("ResNet-50", RESNET, False, "activations"),
    ("under Poisson noise", RESNET, True, "activations"),
    ("DINOv2", DINO, False, "activations"),
    ("ResNet-50, by an untrained network", RESNET, False, "untrained"),
    ("ResNet-50, by weight gradients, on 4 units", RESNET, False, "gradients"),
]


def _run(model: str, noisy: bool, way: str, unit: tuple[str, int]) -> list[float]:
    """The response, and the share of the time that the known network took. It is kept for each build."""
    from .. import stimuli

    name = f"{Path(model).name} {unit[0]} {unit[1]} {way}{' noisy' * noisy}.json"
    path = ROOT / f"build/bench/results/build-{build_id()}/stimuli" / name
    if path.exists():
        return list(json.loads(path.read_text()))
    neuron, seconds = stimuli.Neuron(model, *unit), []

    def timed(function: Callable[..., Any] | None, *arguments: Any) -> Any:
        assert function
        start = time.process_time()
        reply = function(*arguments)
        seconds.append(time.process_time() - start)
        return reply

    if way == "cma":
        found = [stimuli.with_cma(neuron, noisy, neuron.index), 0]
    else:
        if network := stimuli.known_network(way):
            network = nninf.ExternalNetwork(
                partial(timed, network.features), partial(timed, network.gradients), False
            )
        response, asking = stimuli.with_nninf(neuron, network, noisy, neuron.index)
        found = [response, sum(seconds) / asking]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(found))
    return found


def deep_networks(plan: Plan, images: Path) -> str:
    rows = []
    with ProcessPoolExecutor(plan.jobs, get_context("spawn")) as pool:
        for label, model, noisy, way in ROWS:
            units = [
                (layer, k)
                for layer in LAYERS[model]
                for k in (TUNING_UNITS if plan.quick else REPORTED_UNITS)
            ]
            units = [*units[:2], *units[-2:]] if way == "gradients" else units  # they are slow
            own, alone, cma = (
                np.array(list(pool.map(partial(_run, model, noisy, each), units)))
                for each in (way, "none", "cma")
            )
            gains = own[:, 0] / alone[:, 0]
            ratios = [geometric_mean(gains), min(gains), max(gains), geometric_mean(own[:, 0] / cma[:, 0])]
            rows.append([label, *(f"{ratio:.2f}" for ratio in ratios), f"{median(own[:, 1]):.0%}"])
    return markdown_table(["neuron", "÷ no network", "worst", "best", "÷ CMA-ES", "the network's time"], rows)
