"""A table under construction: a design in natural units, with its outcome."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, floor, log10
from random import Random
from statistics import pstdev

from .designs import BUILDERS, surface
from .subjects import SUBJECTS, Entry


@dataclass
class Column:
    name: str
    role: str
    cells: list[str]

    @property
    def numbers(self) -> list[float]:
        return [float(cell) for cell in self.cells]


def rounded(values: Sequence[float], step: float) -> list[str]:
    decimals = len(f"{step:f}".rstrip("0").split(".")[1])
    return [f"{round(v / step) * step:.{decimals}f}" for v in values]


def significant(values: Sequence[float], digits: int) -> list[str]:
    """With the decimals that give the largest value this many digits."""
    return rounded(values, min(1, 10 ** (floor(log10(max(map(abs, values)))) + 1 - digits)))


class Sheet:
    """Cells are in standard order; `runs` gives each row's place in the order of running."""

    def __init__(self, rng: Random, design: str) -> None:
        self.rng, self.subject, self.led = rng, rng.choice(SUBJECTS), design == "optimiser-led"
        self.style = rng.choice(["{} ({})", "{} ({})", "{} [{}]", "{}", "snake", "snake", "short"])
        response = surface(rng)
        self.factors, self.coded = BUILDERS[design](rng, self.subject, response)
        self.size = len(self.coded)
        self.runs = list(range(self.size)) if self.led else rng.sample(range(self.size), self.size)
        self.material = not self.subject["part"][0].name.endswith("share")  # data cannot be weighed
        self.total, self.unit = rng.choice([(1, ""), (100, "%"), (250, "g") if self.material else (1, "")])
        parts = [f for f in self.factors if f.kind == "part"]
        self.floors = {f: rng.choice([0.05, 0.1, 0.15]) for f in parts} if rng.random() < 0.5 else {}
        self.grain = rng.choice([0.1, 0.1, 0.5, 0.001])  # of an optimiser's values, in steps
        self.settings = {f.short: self.setting(j, f) for j, f in enumerate(self.factors)}
        entry = rng.choice(self.subject["outcome"])
        cells = self.reading([response(row) for row in self.coded], rng.choice([0.03, 0.1, 0.2, 0.5]), entry)
        self.outcome = Column(self.name(entry), "outcome", cells)
        self.columns = [*self.settings.values(), self.outcome]

    def name(self, entry: Entry) -> str:
        if self.style == "snake":
            words = f"{entry.name} {entry.unit}".replace("%", " pct").replace("µ", "u")
            return "_".join(re.findall("[a-z0-9]+", words.lower()))
        if self.style == "short":
            return entry.short
        return self.style.format(entry.name, entry.unit) if entry.unit else entry.name

    def setting(self, j: int, factor: Entry) -> Column:
        coded = [row[j] for row in self.coded]
        if factor.kind == "label":
            levels = sorted(set(coded))
            labels = self.rng.sample(factor.spec.split(), len(levels))
            return Column(self.name(factor), "setting", [labels[levels.index(x)] for x in coded])
        if factor.kind == "part":
            shares = [self.floors.get(factor, 0) + x * (1 - sum(self.floors.values())) for x in coded]
            cells = [f"{round(s * self.total, 3 if self.total == 1 else 1):g}" for s in shares]
            return Column(self.name(factor._replace(unit=self.unit)), "setting", cells)
        # The centre and the levels at ±1 are round, and axial points stay in the range.
        low, high, step = factor.span
        steps, reach = round((high - low) / step), max(1, *map(abs, coded))
        widest = steps // 2 if reach == 1 else steps // 4
        half = self.rng.randint(ceil(widest / 2), widest)
        margin = ceil(half * reach)
        centre = low + step * self.rng.randint(margin, steps - margin)
        grain = 10 ** floor(log10(step)) * (self.grain if self.led else 0.1)
        grain = max(grain, 1) if step >= 10 else grain
        values = [round((centre + x * half * step) / grain) * grain for x in coded]
        cells = [f"{10**v:.3g}" if factor.spec.endswith("log") else f"{v:.7g}" for v in values]
        return Column(self.name(factor), "setting", cells)

    def reading(self, signal: Sequence[float], noise: float, entry: Entry) -> list[str]:
        """The signal with relative noise, stretched over most of the entry's range."""
        spread = pstdev(signal) or 1
        noisy = [v + self.rng.gauss(0, noise * spread) for v in signal]
        low, high, step = entry.span
        low, high = (end + (high - low) * self.rng.uniform(0, d) for end, d in ((low, 0.25), (high, -0.15)))
        return rounded(
            [low + (high - low) * (v - min(noisy)) / (max(noisy) - min(noisy)) for v in noisy], step
        )

    def add(self, before: Column, entry: Entry, role: str, cells: list[str]) -> None:
        self.columns.insert(self.columns.index(before), Column(self.name(entry), role, cells))
