"""Whether the intervals hold far from the data, once a search has crowded round its best."""

from pathlib import Path
from statistics import median

import numpy as np

from ..campaign import run_campaign
from ..document import markdown_table
from ..methods.ours import Nninf
from ..plan import Plan, unseen
from ..problems import Problem, make
from .calibration import coverage

SEARCHED_GROUPS = ["standard", "further", "valleys", "hills"]
POINTS = 500
LOW = 0.8  # a run that covers less is counted


def gaps(plan: Plan, images: Path) -> str:
    covered = {
        problem: [coverage_after_search(make(problem, seed), seed) for seed in unseen(plan.seeds)]
        for problem in plan.group(*SEARCHED_GROUPS)
    }
    covered["all runs"] = [share for shares in covered.values() for share in shares]
    rows = [
        [
            name,
            f"{median(shares):.1%}",
            f"{min(shares):.1%}",
            f"{sum(s < LOW for s in shares)} of {len(shares)}",
        ]
        for name, shares in covered.items()
    ]
    header = ["problem", "random points within the 95% interval: median", "least", f"runs below {LOW:.0%}"]
    return markdown_table(header, rows)


def coverage_after_search(problem: Problem, seed: int) -> float:
    """The share of uniform points whose true value is inside the interval for the function itself."""
    searcher = Nninf(problem, seed)
    run_campaign(problem, searcher, seed)
    points = np.random.default_rng(6000 + seed).random((POINTS, searcher.cube.dimension))
    truths = [(params, problem.function(params)) for params in map(searcher.cube.decode, points)]
    return coverage(searcher.optimizer, truths, noise=False)
