"""Simulated people, who choose the point that seems nearer to what they like."""

from dataclasses import dataclass

import numpy as np

from ..problems import Array

NOISE = 0.1  # the standard deviation of a distance as it is perceived; a random point lies at about 1


@dataclass(frozen=True)
class Kind:
    inputs: int
    favourites: int = 1
    ignored: int = 0  # inputs that make no difference


KINDS = {
    "one-favourite-7": Kind(7),
    "two-favourites-7": Kind(7, favourites=2),
    "half-indifferent-8": Kind(8, ignored=4),
}


class Chooser:
    def __init__(self, kind: Kind, seed: int, noise: float = NOISE) -> None:
        self.inputs = kind.inputs
        self._rng, self._noise = np.random.default_rng(6000 + seed), noise
        self._favourites = self._rng.uniform(0.1, 0.9, (kind.favourites, kind.inputs))
        self.cares = self._rng.permutation(kind.inputs) >= kind.ignored

    def distance(self, point: Array) -> float:
        """To the nearest favourite, along the inputs that matter."""
        return float(np.linalg.norm((point - self._favourites)[:, self.cares], axis=1).min())

    def choose(self, points: Array) -> int:
        perceived = [self._rng.normal(self.distance(point), self._noise) for point in points]
        return int(np.argmin(perceived))
