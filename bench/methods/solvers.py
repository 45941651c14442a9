"""Peers that own their loop. Each searches the unit cube, and restarts until the objective stops it."""

import warnings
from collections.abc import Iterator
from typing import NoReturn

import numpy as np

from .searcher import Objective

FIRST_RADIUS = 0.2  # of COBYQA's trust region, in box widths
FIRST_STEP = 0.2  # of lq-CMA-ES


def _starts(dimension: int, seed: int) -> Iterator[list[float]]:
    """The centre, then random points."""
    rng = np.random.default_rng(seed)
    yield [0.5] * dimension
    while True:
        yield rng.random(dimension).tolist()


def cobyqa(objective: Objective, dimension: int, seed: int) -> NoReturn:
    from scipy.optimize import minimize

    starts, options = _starts(dimension, seed), {"initial_tr_radius": FIRST_RADIUS}
    while True:
        minimize(objective, next(starts), method="COBYQA", bounds=[(0, 1)] * dimension, options=options)


def lq_cma_es(objective: Objective, dimension: int, seed: int) -> NoReturn:
    import cma

    warnings.filterwarnings("ignore", module="cma")
    starts = _starts(dimension, seed)
    options = {"bounds": [0, 1], "seed": seed + 1, "verbose": -9}  # seed 0 reads the clock
    while True:
        cma.fmin_lq_surr2(objective, lambda: next(starts), FIRST_STEP, dict(options), restarts=9)
