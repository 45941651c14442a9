"""Drawing the progress of several runs."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..problems.problem import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's colours.
COLOURS = {
    "auto": "#D55E00",
    "nn-inf": "#009E73",
    "gp-inf": "#E69F00",
    "gp-lcb": "#0072B2",
    "gp-mpi": "#CC79A7",
    "gp-ei": "#56B4E9",
    "their-gp": "#000000",
    "random": "#777777",
}


def draw_runs(panel: "Axes", runs: Array, method: str, label: str, dashed: bool = False) -> None:
    """The median over seeds, in a band from the first to the third quartile."""
    low, middle, high = np.quantile(runs, [0.25, 0.5, 0.75], axis=0)
    steps = np.arange(1, len(middle) + 1)
    panel.fill_between(steps, low, high, color=COLOURS[method], alpha=0.1, linewidth=0)
    panel.plot(steps, middle, "--" if dashed else "-", color=COLOURS[method], label=label)
    panel.set_xmargin(0)
    panel.spines[["top", "right"]].set_visible(False)


def save_with_legend(canvas: "Figure", path: Path) -> None:
    handles, labels = canvas.axes[0].get_legend_handles_labels()
    columns = len(labels) if len(labels) <= 7 else 4  # more would not fit in a row
    canvas.legend(handles, labels, loc="outside upper center", ncols=columns, frameon=False)
    path.parent.mkdir(parents=True, exist_ok=True)
    canvas.savefig(path, dpi=90)
