"""Regret curves."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from .plan import Results
from .scores import SOLVED

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = {
    "nninf": "#D55E00",
    "optuna-gp": "#0072B2",
    "botorch": "#56B4E9",
    "cobyqa": "#000000",
    "lq-cma-es": "#E69F00",
    "optuna-tpe": "#009E73",
    "cma-es": "#CC79A7",
    "random": "#777777",
}


def plot_regret(results: Results, problems: Sequence[str], path: Path) -> None:
    """A panel a problem: each method's median regret, in a band from the first to the third quartile."""
    from matplotlib.figure import Figure

    columns = 3 if len(problems) % 3 == 0 else min(4, len(problems))
    rows = math.ceil(len(problems) / columns)
    canvas = Figure(figsize=(11, 2.6 * rows + 0.6), layout="constrained")
    lines = {}
    for index, problem in enumerate(problems, start=1):
        panel = canvas.add_subplot(rows, columns, index)
        for order, (method, runs) in enumerate(results.items()):
            if problem not in runs:
                continue
            regrets = np.array([run.regret for run in runs[problem]]) + SOLVED
            low, middle, high = np.quantile(regrets, [0.25, 0.5, 0.75], axis=0)
            trials, colour = np.arange(1, len(middle) + 1), COLOURS[method.name]
            panel.fill_between(trials, low, high, color=colour, alpha=0.13, linewidth=0)
            width = 2.2 if order == 0 else 1.3
            (lines[method.label],) = panel.plot(
                trials, middle, color=colour, linewidth=width, zorder=20 - order
            )
        panel.set(title=problem, yscale="log", xmargin=0)
        panel.spines[["top", "right"]].set_visible(False)
    canvas.supxlabel("evaluations")
    canvas.supylabel(f"regret + {SOLVED}")
    canvas.legend(lines.values(), lines.keys(), loc="outside upper center", ncols=len(lines), frameon=False)
    path.parent.mkdir(parents=True, exist_ok=True)
    canvas.savefig(path, dpi=100)
