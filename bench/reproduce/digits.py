"""Figure 3: the image that most excites one output unit of an MNIST classifier."""

from functools import partial
from typing import Any

import numpy as np

import nninf

from ..document import figure, markdown_table, replace_section
from ..problems.problem import Array
from .curves import draw_runs, save_with_legend
from .settings import Settings

SIDE = 28
SPACE = {
    "objectives": [{"name": "output", "goal": "maximize"}],
    "parameters": [{"name": "image", "type": "array", "shape": [SIDE, SIDE], "low": 0, "high": 1}],
}
PRETRAINED_ON = {2: (5, 6), 3: (1, 8)}
CONTENDERS = {  # with their numbers of seeds
    "auto pre-trained": 5,
    "auto untrained": 3,
    "nn-inf pre-trained": 3,
    "nn-inf untrained": 3,
    "gp-lcb": 5,
    "random": 5,
}
PAPER = {  # final outputs of the authors' own target network
    2: {"nn-inf pre-trained": 10.2, "nn-inf untrained": 9.8, "gp-lcb": 9.4},
    3: {"nn-inf pre-trained": 7.2, "nn-inf untrained": 5.2, "gp-lcb": 5.7},
}


def search(digit: int, contender: str, steps: int, seed: int) -> list[float]:
    """The output at each step, followed by the pixels of the best image."""
    from . import digit_networks

    method, _, start = contender.partition(" ")
    pair = PRETRAINED_ON[digit] if start == "pre-trained" else None
    network = nninf.from_torch(digit_networks.surrogate(pair, seed)) if start else None
    optimizer = nninf.Optimizer(SPACE, seed=seed, method=method, network=network)
    images: list[Any] = []
    outputs = []
    for _ in range(steps):
        trial = optimizer.ask()
        images.append(trial.params["image"])
        outputs.append(digit_networks.unit_output(digit, images[-1]))
        optimizer.tell(trial, outputs[-1])
    return [*outputs, *np.ravel(images[np.argmax(outputs)])]


def results(settings: Settings, digit: int, contender: str) -> tuple[Array, Array]:
    """For each seed: the best output so far at each step, and the best image."""
    folder = f"digit-{digit}-{settings.steps}/{contender.replace(' ', '-')}"
    runs = settings.runs(folder, CONTENDERS[contender], partial(search, digit, contender, settings.steps))
    outputs, images = np.split(runs, [settings.steps], axis=1)
    return np.maximum.accumulate(outputs, axis=1), images.reshape(-1, SIDE, SIDE)


def table_row(digit: int, contender: str, curves: Array, baseline: float) -> list[str]:
    median, finals = np.median(curves, axis=0), curves[:, -1]
    reached = np.flatnonzero(median >= baseline)
    return [
        str(digit),
        contender,
        str(len(curves)),
        figure(median[-1]),
        f"{figure(finals.min())} to {figure(finals.max())}",
        str(reached[0] + 1) if len(reached) else "never",
        figure(PAPER[digit].get(contender)),
    ]


def report(settings: Settings) -> None:
    from matplotlib.figure import Figure

    canvas = Figure(figsize=(12, 5.6), layout="constrained")
    grid = canvas.add_gridspec(2, 2, height_ratios=[3.2, 1])
    rows = []
    for column, digit in enumerate(PRETRAINED_ON):
        found = {contender: results(settings, digit, contender) for contender in CONTENDERS}
        baseline = float(np.median(found["gp-lcb"][0][:, -1]))
        title = "unit {}, pre-trained on {} against {}".format(digit, *PRETRAINED_ON[digit])
        panel = canvas.add_subplot(grid[0, column], title=title, xlabel="evaluations", ylabel="best output")
        strip = grid[1, column].subgridspec(1, len(CONTENDERS))
        for place, (contender, (curves, images)) in enumerate(found.items()):
            draw_runs(panel, curves, contender.split()[0], contender, dashed="untrained" in contender)
            rows.append(table_row(digit, contender, curves, baseline))
            frame = canvas.add_subplot(strip[0, place], xticks=[], yticks=[])
            frame.imshow(images[np.argsort(curves[:, -1])[len(curves) // 2]], "gray", vmin=0, vmax=1)
            frame.set_xlabel(contender.replace(" ", "\n"), fontsize=9)
    save_with_legend(canvas, settings.docs / "images/paper-digits.png")
    header = [
        "unit",
        "method",
        "seeds",
        "final output",
        "over seeds",
        "evaluations to GP-LCB's final",
        "paper",
    ]
    replace_section(settings.docs / "paper.md", "digits", markdown_table(header, rows))
