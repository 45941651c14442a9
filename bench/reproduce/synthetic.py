"""Figure 2: Ackley-5 and Rastrigin-10, under both schedules of β."""

from functools import partial
from itertools import product
from typing import Any

import numpy as np

import nninf

from ..document import figure, markdown_table, replace_section
from ..problems.problem import Array
from ..problems.standard import STANDARD
from .curves import draw_runs, save_with_legend
from .settings import Settings

SEEDS = {"nn-inf": 10, "gp-inf": 3, "gp-lcb": 3, "gp-mpi": 3, "gp-ei": 3, "random": 10, "auto": 10}
SCHEDULED = ("nn-inf", "gp-inf", "gp-lcb")
HIDDEN = {"ackley-5": [8, 8, 4], "rastrigin-10": [16, 16, 8]}
DIVISOR = {"ackley-5": 1, "rastrigin-10": 10}  # the paper divides Rastrigin by its dimension

# Final regrets of the first five methods, read off the authors' curves to about ±0.1.
PAPER = {
    ("ackley-5", "growing"): [4.1, 13.5, 12.9, 13.9, 12.2],
    ("ackley-5", "constant"): [3.1, 13.0, 2.6, 13.9, 12.2],
    ("rastrigin-10", "growing"): [8.6, 6.1, 9.2, 7.9, 8.6],
    ("rastrigin-10", "constant"): [7.7, 7.5, 4.7, 8.7, 7.8],
}


def search(name: str, steps: int, options: dict[str, Any], seed: int) -> list[float]:
    problem = STANDARD[name](seed)
    optimizer = nninf.Optimizer(problem.space, seed=seed, **options)
    values = []
    for _ in range(steps):
        trial = optimizer.ask()
        values.append(problem.function(trial.params))
        optimizer.tell(trial, values[-1])
    return values


def regrets(settings: Settings, name: str, schedule: str, method: str) -> Array:
    options: dict[str, Any] = {"method": method}
    if method in SCHEDULED:
        options["schedule"] = schedule
    folder = f"{name}-{settings.steps}/{'-'.join(options.values())}"
    if method == "nn-inf":
        options["paper"] = {"hidden": HIDDEN[name]}
    values = settings.runs(folder, SEEDS[method], partial(search, name, settings.steps, options))
    return np.minimum.accumulate(values, axis=1) / DIVISOR[name]


def report(settings: Settings) -> None:
    from matplotlib.figure import Figure

    curves = {(case, method): regrets(settings, *case, method) for method, case in product(SEEDS, PAPER)}
    canvas = Figure(figsize=(10, 7), layout="constrained")
    rows = []
    for index, (case, theirs) in enumerate(PAPER.items(), start=1):
        name, schedule = case
        title = f"{name}{'' if DIVISOR[name] == 1 else f' / {DIVISOR[name]}'}, {schedule} β"
        panel = canvas.add_subplot(2, 2, index, title=title, yscale="log")
        for method in SEEDS:
            draw_runs(panel, curves[case, method], method, method)
        ours = [figure(float(np.median(curves[case, method][:, -1]))) for method in SEEDS]
        beside = [f"{our} ({their})" for our, their in zip(ours, theirs, strict=False)]
        rows.append([title, *beside, *ours[len(beside) :]])
    canvas.supxlabel("evaluations")
    canvas.supylabel("regret")
    save_with_legend(canvas, settings.docs / "images/paper-synthetic.png")
    rows.append(["seeds", *(str(len(settings.seeds(count))) for count in SEEDS.values())])
    replace_section(settings.docs / "paper.md", "synthetic", markdown_table(["problem", *SEEDS], rows))
