"""How often `suspects` flags a result typed ten times too large, and how often it flags a clean table."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import numpy as np

import nninf

from ..document import markdown_table
from ..plan import Plan
from ..problems import Params, Space
from ..problems.problem import moved_optimum, real, rotation
from ..problems.tables import Measurements, read_as_published

SIZES = (8, 12, 20, 30)  # rows
INPUTS = 4
NOISE = 2.0  # points of yield
OPENING = 5  # random rows before a searched campaign asks

Source = Callable[[int, int], tuple[Space, Measurements]]  # from a size and a seed


class Outcome(NamedTuple):
    size: int
    clean_flagged: bool
    typo_flagged: bool
    typo_stands_out: bool  # it is further beyond the clean results than they are wide


def typos(plan: Plan, images: Path) -> str:
    made_up = {"made up, at random": False, "made up, searched": True}
    outcomes = {
        name: _outcomes(partial(yield_campaign, searched), list(plan.table_seeds))
        for name, searched in made_up.items()
    }
    totals = {"all made up": [outcome for name in made_up for outcome in outcomes[name]]}
    for table in plan.group("tables"):
        assert plan.data is not None
        source = partial(random_subset, *read_as_published(table, plan.data))
        outcomes[table] = _outcomes(source, list(plan.table_seeds[:10]))
        totals.setdefault("all real", []).extend(outcomes[table])
    for name, members in list(totals.items()):
        totals |= {f"{name}, {size} rows": [o for o in members if o.size == size] for size in SIZES}
    rows = [
        [
            name,
            _share([o.typo_flagged for o in members]),
            _share([o.typo_flagged for o in members if o.typo_stands_out]),
            _share([o.clean_flagged for o in members]),
        ]
        for name, members in (outcomes | totals).items()
    ]
    header = ["tables", "typos flagged", "of the typos that stand out", "clean tables with a flag"]
    return markdown_table(header, rows)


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


def _outcomes(source: Source, seeds: list[int]) -> list[Outcome]:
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
            outcomes.append(
                Outcome(size, clean_flagged, place in _flagged(space, mistyped, seed), stands_out)
            )
    return outcomes


def _flagged(space: Space, rows: Measurements, seed: int) -> list[int]:
    """The places of the suspects among the rows."""
    optimizer = nninf.Optimizer(space, seed)
    ids = [optimizer.add(params, value).id for params, value in rows]
    return [ids.index(suspect.id) for suspect in optimizer.suspects()]


def _share(flags: list[bool]) -> str:
    return f"{fmean(flags):.1%} of {len(flags)}" if flags else "-"
