"""How often `suspects` flags a result typed ten times too large, and how often it flags a clean table."""

from collections import Counter
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import numpy as np

import nninf

from ..document import markdown_table
from ..plan import Plan, unseen
from ..problems import Array, Params, Space
from ..problems.problem import moved_optimum, real, rotation
from ..problems.tables import HELD_OUT, Measurements, read_as_published

SIZES = (8, 12, 20, 30)  # rows
INPUTS = 4
NOISE = 2.0  # points of yield
OPENING = 5  # random rows before a searched campaign asks
REAL_SEEDS = 25
FALSE_ALARMS = 0.05  # the share of clean tables that the oracle may flag
BANDWIDTH = 0.05  # of the oracle's density, in decades

Source = Callable[[int, int], tuple[Space, Measurements]]  # from a size and a seed


class Outcome(NamedTuple):
    size: int
    clean_flagged: bool
    typo_flagged: bool
    typo_stands_out: bool  # it is further beyond the clean results than they are wide
    clean: Array
    typo: float


def typos(plan: Plan, images: Path) -> str:
    seeds = unseen(plan.table_seeds)
    made_up = {"made up, at random": False, "made up, searched": True}
    outcomes = {
        name: _outcomes(partial(yield_campaign, searched), seeds) for name, searched in made_up.items()
    }
    groups = {"all made up": list(made_up)}
    odds = {}
    for table in plan.group("tables"):
        assert plan.data is not None
        space, measurements = read_as_published(table, plan.data)
        outcomes[table] = _outcomes(partial(random_subset, space, measurements), seeds[:REAL_SEEDS])
        odds[table] = slip_odds(np.array([value for _, value in measurements]))
        groups.setdefault("all real", []).append(table)
    if held_out := [table for table in odds if table in HELD_OUT]:
        groups["real, held out"] = held_out
    by_oracle = _oracle_flags(odds, outcomes)

    def row(label: str, names: list[str], sizes: Sequence[int] = SIZES) -> list[str]:
        members = [o for name in names for o in outcomes[name] if o.size in sizes]
        return [
            label,
            _share([o.typo_flagged for o in members]),
            _share([o.typo_flagged for o in members if o.typo_stands_out]),
            _share([o.clean_flagged for o in members]),
            _share([flag for name in names for size, flag in by_oracle.get(name, []) if size in sizes]),
        ]

    rows = [row(name, [name]) for name in outcomes] + [row(*group) for group in groups.items()]
    for label in ("all made up", "all real"):
        rows += [row(f"{label}, {size} rows", groups[label], [size]) for size in SIZES if label in groups]
    header = ["tables", "typos flagged", "of the typos that stand out", "clean tables with a flag", "oracle"]
    return markdown_table(header, rows)


def slip_odds(table: Array) -> Callable[[float], float]:
    """A value's likelihood ratio, of ten times a result of the table to a result, by its size and digits."""
    results = table[table != 0]
    decades = np.log10(np.abs(results))
    places = Counter(map(_decimal_places, results))

    def likelihood(value: float) -> float:
        near = np.exp(-(((np.log10(abs(value)) - decades) / BANDWIDTH) ** 2) / 2) @ (results * value > 0)
        return float(near + 1e-9) * (places[_decimal_places(value)] + 0.5)  # nothing is impossible

    return lambda value: likelihood(value / 10) / likelihood(value) if value else 0


def _decimal_places(value: float) -> int | None:
    """None for a value that was not rounded."""
    _, digits, exponent = Decimal(f"{value:.14g}").normalize().as_tuple()
    return -int(exponent) if len(digits) <= 11 else None


def _oracle_flags(
    odds: dict[str, Callable[[float], float]], outcomes: dict[str, list[Outcome]]
) -> dict[str, list[tuple[int, bool]]]:
    """Each typo's table size, and whether its odds pass the one bar that gives `FALSE_ALARMS` in all."""
    if not odds:
        return {}
    clean = [max(map(odds[table], o.clean)) / o.size for table in odds for o in outcomes[table]]
    bar = float(np.quantile(clean, 1 - FALSE_ALARMS))
    return {table: [(o.size, odds[table](o.typo) / o.size > bar) for o in outcomes[table]] for table in odds}


def yield_campaign(searched: bool, size: int, seed: int) -> tuple[Space, Measurements]:
    """One tilted peak of yield, from 20 to 90, measured at random points or where nninf asks."""
    names = [f"x{i}" for i in range(INPUTS)]
    space = {"objectives": [{"name": "yield", "goal": "maximize"}], "parameters": list(map(real, names))}
    optimum, turn = moved_optimum(INPUTS, seed), rotation(INPUTS, seed)
    rng, optimizer = np.random.default_rng([seed, size]), nninf.Optimizer(space, seed)

    def measure(params: Params) -> float:
        z = turn @ (np.array([params[name] for name in names]) - optimum)
        return float(20 + 70 * np.exp(-np.geomspace(1, 6, INPUTS) @ z**2) + NOISE * rng.normal())

    rows: Measurements = []
    while len(rows) < size:
        if searched and len(rows) >= OPENING:
            trial = optimizer.ask()
        else:
            trial = optimizer.add(dict(zip(names, rng.random(INPUTS).tolist(), strict=True)), None)
        rows.append((trial.params, measure(trial.params)))
        optimizer.tell(trial, rows[-1][1])
    return space, rows


def random_subset(space: Space, rows: Measurements, size: int, seed: int) -> tuple[Space, Measurements]:
    chosen = np.random.default_rng([seed, size]).choice(len(rows), size, replace=False)
    return space, [rows[i] for i in chosen]


def _outcomes(source: Source, seeds: Sequence[int]) -> list[Outcome]:
    outcomes = []
    for size in SIZES:
        for seed in seeds:
            space, rows = source(size, seed)
            values = np.array([value for _, value in rows])
            if not values.any():  # ten times zero is no typo
                continue
            place = int(np.random.default_rng([seed, size, 1]).choice(np.flatnonzero(values)))
            typo = 10 * float(values[place])
            mistyped = [*rows[:place], (rows[place][0], typo), *rows[place + 1 :]]
            stands_out = max(typo - values.max(), values.min() - typo) > np.ptp(values)
            clean_flagged = bool(_flagged(space, rows, seed))
            typo_flagged = place in _flagged(space, mistyped, seed)
            outcomes.append(Outcome(size, clean_flagged, typo_flagged, stands_out, values, typo))
    return outcomes


def _flagged(space: Space, rows: Measurements, seed: int) -> list[int]:
    """The places of the suspects among the rows."""
    optimizer = nninf.Optimizer(space, seed)
    ids = [optimizer.add(params, value).id for params, value in rows]
    return [ids.index(suspect.id) for suspect in optimizer.suspects()]


def _share(flags: list[bool]) -> str:
    return f"{fmean(flags):.1%} of {len(flags)}" if flags else "-"
