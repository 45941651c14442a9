"""Figure 3: the image that most excites one output unit of an MNIST classifier."""

from dataclasses import replace
from functools import partial

import numpy as np

from ..document import figure, markdown_table, replace_section
from ..problems.problem import Array
from .curves import draw_runs, save_with_legend
from .digit_search import PRETRAINED_ON, SIDE, Setup, search
from .settings import Settings

CONTENDERS = {  # with their numbers of seeds
    "auto pre-trained": 3,
    "auto untrained": 3,
    "nn-inf pre-trained": 5,
    "nn-inf untrained": 5,
    "gp-lcb": 3,
    "their-gp": 5,
    "their-gp fixed length": 5,
    "random": 5,
}
PAPER = {  # final outputs of the authors' own target network
    2: {"nn-inf pre-trained": 10.2, "nn-inf untrained": 9.8, "their-gp": 9.4},
    3: {"nn-inf pre-trained": 7.2, "nn-inf untrained": 5.2, "their-gp": 5.7},
}

PLAIN = Setup(darkest=0, bounded_head=False, pretraining_steps=200, rank=5, beta=0.2)
CHANGES = {
    "none": PLAIN,
    "pixels from -1": replace(PLAIN, darkest=Setup.darkest),
    "their head": replace(PLAIN, bounded_head=Setup.bounded_head),
    "their pre-training": replace(PLAIN, pretraining_steps=Setup.pretraining_steps),
    "their rank and β": replace(PLAIN, rank=Setup.rank, beta=Setup.beta),
    "all of these": Setup(),
}
CHANGE_STEPS = 100
CHANGE_SEEDS = 5


def results(settings: Settings, digit: int, contender: str) -> tuple[Array, Array]:
    """For each seed: the best output so far at each step, and the best image."""
    folder = f"digit-{digit}-{settings.steps}/{contender.replace(' ', '-')}"
    runs = settings.runs(
        folder, CONTENDERS[contender], partial(search, digit, contender, Setup(), settings.steps)
    )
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
            draw_runs(
                panel,
                curves,
                contender.split()[0],
                contender,
                dashed=contender.endswith(("untrained", "length")),
            )
            rows.append(table_row(digit, contender, curves, baseline))
            frame = canvas.add_subplot(strip[0, place], xticks=[], yticks=[])
            frame.imshow(images[np.argsort(curves[:, -1])[len(curves) // 2]], "gray", vmin=-1, vmax=1)
            frame.set_xlabel(contender.replace(" ", "\n", 1), fontsize=7)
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


def report_changes(settings: Settings) -> None:
    """Which of the authors' choices matter, one at a time."""
    steps = min(settings.steps, CHANGE_STEPS)

    def final(digit: int, contender: str, name: str, setup: Setup) -> str:
        folder = f"digit-{digit}-{steps}-changes/{contender} with {name}".replace(" ", "-")
        runs = settings.runs(folder, CHANGE_SEEDS, partial(search, digit, contender, setup, steps))
        return figure(float(np.median(runs[:, :steps].max(axis=1))))

    columns = [
        (digit, contender) for digit in PRETRAINED_ON for contender in ("nn-inf pre-trained", "random")
    ]
    rows = [[name, *(final(*column, name, setup) for column in columns)] for name, setup in CHANGES.items()]
    header = ["change", *(f"unit {digit}, {contender.split()[0]}" for digit, contender in columns)]
    replace_section(settings.docs / "paper.md", "digit-changes", markdown_table(header, rows))
