"""What every experiment shares: its settings, and finished runs kept on disk."""

import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..problems.problem import Array

FIRST_SEED = 100  # the methods were developed on lower seeds


@dataclass(frozen=True)
class Settings:
    results: Path  # finished runs
    docs: Path  # the pages and pictures to write
    steps: int
    most_seeds: int | None

    def seeds(self, count: int) -> range:
        return range(FIRST_SEED, FIRST_SEED + min(count, self.most_seeds or count))

    def runs(self, name: str, count: int, run: Callable[[int], Iterable[float]]) -> Array:
        """A row of numbers for each seed. Only runs that are not on disk yet are made."""
        rows = []
        for seed in self.seeds(count):
            path = self.results / name / f"{seed}.json"
            if not path.exists():
                print(f"{name}, seed {seed}", flush=True)
                path.parent.mkdir(parents=True, exist_ok=True)
                partial = path.with_suffix(".partial")
                partial.write_text(json.dumps([float(number) for number in run(seed)]))
                partial.replace(path)
            rows.append(json.loads(path.read_text()))
        return np.array(rows, dtype=np.float64)
