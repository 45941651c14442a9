"""Random search and CMA-ES."""

import warnings

import numpy as np

from ..problems import Array, Params, Problem
from .searcher import Searcher


class RandomSearch(Searcher):
    def __init__(self, problem: Problem, seed: int) -> None:
        super().__init__(problem)
        self._rng = np.random.default_rng(seed)

    def ask(self, unrun: list[Params] | None) -> Params:
        if unrun:
            return unrun[self._rng.integers(len(unrun))]
        return self.cube.decode(self._rng.random(self.cube.dimension))


class CmaEs(Searcher):
    """pycma from the centre of the box, with a first step of a fifth of its width."""

    def __init__(self, problem: Problem, seed: int) -> None:
        import cma

        super().__init__(problem)
        warnings.filterwarnings("ignore", module="cma")
        options = {"bounds": [0, 1], "seed": seed + 1, "verbose": -9}  # seed 0 reads the clock
        self._strategy = cma.CMAEvolutionStrategy([0.5] * self.cube.dimension, 0.2, options)
        self._generation: list[Array] = []
        self._values: list[float] = []

    def ask(self, unrun: list[Params] | None) -> Params:
        if not self._values:
            self._generation = self._strategy.ask()
        return self.cube.decode(self._generation[len(self._values)])

    def tell(self, params: Params, value: float) -> None:
        super().tell(params, value)
        self._values.append(value)
        if len(self._values) == len(self._generation):
            self._strategy.tell(self._generation, self._values)
            self._values = []

    def recommend(self) -> Params:
        """The distribution's mean, which pycma advises under noise."""
        if self._strategy.countiter == 0:
            return super().recommend()
        return self.cube.decode(np.asarray(self._strategy.result.xfavorite))
