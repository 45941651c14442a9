"""Moving a problem's optimal set off the bounds and off the centre, while its front stays the same."""

from dataclasses import dataclass

import numpy as np

from ..problems import Array

# Each input has one margin of each kind, so the window's middle is at least 0.075 from the centre.
NARROW_MARGIN = (0.08, 0.13)
WIDE_MARGIN = (0.28, 0.35)


@dataclass(frozen=True)
class Window:
    """The part of the unit cube that holds the whole of a problem's box. Outside, the box is mirrored.

    With t from 0 at `start` to 1 at `end`, the problem sees sin²(πt/2), which is smooth at the mirrors.
    If `creased`, it sees t itself, so that an optimum on a face of the box lies in a kink.
    """

    start: Array
    end: Array
    creased: bool

    @staticmethod
    def drawn(dimension: int, seed: int, creased: bool) -> "Window":
        rng = np.random.default_rng(1000 + seed)
        margins = [rng.uniform(*NARROW_MARGIN, dimension), rng.uniform(*WIDE_MARGIN, dimension)]
        below, above = rng.permuted(margins, axis=0)
        start, end = rng.permuted([below, 1 - above], axis=0)
        return Window(start, end, creased)

    def fold(self, point: Array) -> Array:
        """The point of the problem's own unit cube."""
        t = (point - self.start) / (self.end - self.start)
        return np.asarray(1 - np.abs(1 - np.abs(t)) if self.creased else np.sin(np.pi * t / 2) ** 2)

    def squared_distance(self, point: Array) -> float:
        """From the window. Each objective pays for it, so that no mirror image is optimal."""
        nearest = np.clip(point, np.minimum(self.start, self.end), np.maximum(self.start, self.end))
        return float(np.sum((point - nearest) ** 2))
