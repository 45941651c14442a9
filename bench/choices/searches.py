"""Each shows a chooser some pairs in the unit cube, and returns the point that it recommends."""

import numpy as np

import nninf

from ..problems import Array
from .choosers import Chooser

CHOICES = 30


def ours(chooser: Chooser, seed: int) -> Array:
    parameters = [{"name": f"x{i}", "type": "real", "low": 0, "high": 1} for i in range(chooser.inputs)]
    space = {"objectives": [{"name": "liking", "compared": True}], "parameters": parameters}
    optimizer = nninf.Optimizer(space, seed)
    for _ in range(CHOICES):
        pair = optimizer.ask(2)
        winner = chooser.choose(np.array([list(trial.params.values()) for trial in pair]))
        optimizer.prefer(pair[winner], pair[1 - winner])
    assert optimizer.best
    return np.array(list(optimizer.best.params.values()))


def knock_out(chooser: Chooser, seed: int) -> Array:
    """The last winner meets a random point."""
    champion, *challengers = np.random.default_rng(seed).random((CHOICES + 1, chooser.inputs))
    for challenger in challengers:
        if chooser.choose(np.array([champion, challenger])):
            champion = challenger
    return np.asarray(champion)
