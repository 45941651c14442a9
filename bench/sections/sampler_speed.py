"""The Optuna sampler's own CPU time a trial, as a study grows. Every figure comes from one run."""

import math
import time
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from statistics import fmean
from typing import TYPE_CHECKING

from ..document import figure, markdown_table
from ..plan import Plan
from .speed import _machine

if TYPE_CHECKING:
    from optuna import Trial

WINDOW = 0.4  # of the smaller size: nninf tunes its model only now and then, so a fair mean needs many trials


def sampler_speed(plan: Plan, images: Path) -> str:
    few, many = (50, 500) if plan.quick else (500, 5000)
    window = round(WINDOW * few)
    rows = []
    for label, objective in {"5 floats": _box, "3 nested branches": _branches}.items():
        studies = [
            islice(_milliseconds(objective, plan.seeds[0]), n - window // 2, None) for n in (few, many)
        ]
        turns = islice(
            zip(*studies, strict=True), window
        )  # so that a change in the machine's speed hits both
        early, late = map(fmean, zip(*turns, strict=True))
        rows.append([label, *map(figure, (early, late, late / early))])
    header = [
        f"ms of CPU a trial, over {window} trials",
        f"around trial {few:,}",
        f"around {many:,}",
        "ratio",
    ]
    return f"{markdown_table(header, rows)}\n\n{_machine()}"


def _milliseconds(objective: Callable[["Trial"], float], seed: int) -> Iterator[float]:
    """Of each trial's ask and suggestions, in one study that the sampler runs from the start."""
    import optuna

    from nninf.optuna import Sampler

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(sampler=Sampler(seed=seed))
    while True:
        start = time.process_time()
        value = objective(trial := study.ask())
        yield 1000 * (time.process_time() - start)
        study.tell(trial, value)


def _ripples(trial: "Trial", *names: str) -> float:
    values = [trial.suggest_float(name, -5, 5) - 1 for name in names]
    return sum(value**2 + 3 * (1 - math.cos(3 * value)) for value in values)


def _box(trial: "Trial") -> float:
    return _ripples(trial, *"abcde")


def _branches(trial: "Trial") -> float:
    shared = _ripples(trial, "a", "b")
    if trial.suggest_categorical("outer", [False, True]):
        return shared + 1 + _ripples(trial, "c")
    if trial.suggest_categorical("inner", [False, True]):
        return shared + 0.5 + _ripples(trial, "d")
    return shared + _ripples(trial, "e", "f")
