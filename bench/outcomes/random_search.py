"""Random search."""

import numpy as np

from ..encoding import UnitCube
from ..problems import Params
from .campaign import OutcomeSearcher
from .problem import OutcomeProblem, Values


class RandomSearch(OutcomeSearcher):
    def __init__(self, problem: OutcomeProblem, seed: int) -> None:
        self._cube = UnitCube(problem.space)
        self._rng = np.random.default_rng(seed)

    def ask_batch(self, count: int, unrun: list[Params] | None) -> list[Params]:
        if unrun:
            return [unrun[i] for i in self._rng.choice(len(unrun), count, replace=False)]
        return [self._cube.decode(point) for point in self._rng.random((count, self._cube.dimension))]

    def tell(self, params: Params, values: Values) -> None:
        """It learns nothing."""
