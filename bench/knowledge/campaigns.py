"""A new task after earlier campaigns, each in its own units."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

import nninf

from ..problems import Params, Problem
from .tasks import Task, draw

ROWS = 60
EXPERIMENTS = 20
Campaigns = dict[str, list[tuple[Params, float]]]


def earlier(task: Task, data: Path, seed: int, kind: str) -> Campaigns:
    """`kind` is "related" (three, and one of noise), "noise" or "reversed" (three of those), or "none"."""
    rng = np.random.default_rng(7000 + seed)
    relatives = task.relatives(data, seed)
    order = rng.permutation(len(relatives))
    signs = {"related": [1, 1, 1, 0], "noise": [0, 0, 0], "reversed": [-1, -1, -1], "none": []}[kind]
    campaigns = {}
    for k, sign in enumerate(signs):
        relative = relatives[order[k % len(order)]]
        rows = draw(relative, ROWS, rng)
        values = np.array([relative.function(row) for row in rows])
        values = sign * values if sign else rng.normal(size=len(rows))
        values = values * 10 ** rng.uniform(-1, 2) + rng.normal(0, 10)
        campaigns[f"campaign {k}"] = list(zip(rows, values.tolist(), strict=True))
    return campaigns


def shuffled_rows(problem: Problem, seed: int) -> list[Params] | None:
    """A file's order is no hint."""
    return draw(problem, len(problem.rows), np.random.default_rng(seed)) if problem.rows else None


def regrets(problem: Problem, seed: int, experiments: int, **options: Any) -> list[float]:
    """Of the best trial so far, after each of nninf's."""
    optimizer = nninf.Optimizer(problem.space, seed, **options)
    candidates, values = shuffled_rows(problem, seed), []
    for _ in range(experiments):
        trial = optimizer.ask(candidates=candidates)
        values.append(problem.function(trial.params))
        optimizer.tell(trial, values[-1])
    return [float(least) - problem.minimum for least in np.minimum.accumulate(values)]


def after_campaigns(task: Task, data: Path, seed: int, kind: str) -> list[float]:
    campaigns = earlier(task, data, seed, kind)
    return regrets(task.make(data, seed), seed, EXPERIMENTS, pretrain=campaigns or None)


def in_one_table(task: Task, data: Path, seed: int) -> float:
    """The mean regret at a new label of a table in which three relatives are the other labels."""
    import pandas

    problem, rng = task.make(data, seed), np.random.default_rng(7000 + seed)
    relatives = task.relatives(data, seed)
    order = rng.permutation(len(relatives))
    label = {"name": "task", "type": "choice", "values": ["new", "0", "1", "2"]}
    optimizer = nninf.Optimizer(problem.space | {"parameters": [*problem.space["parameters"], label]}, seed)
    for k in range(3):
        relative = relatives[order[k % len(order)]]
        rows = [row | {"task": str(k), "loss": relative.function(row)} for row in draw(relative, ROWS, rng)]
        optimizer.add(pandas.DataFrame(rows))
    candidates, values = shuffled_rows(problem, seed), []
    for _ in range(EXPERIMENTS):
        trial = optimizer.ask(candidates=candidates, fixed={"task": "new"})
        values.append(problem.function({name: v for name, v in trial.params.items() if name != "task"}))
        optimizer.tell(trial, values[-1])
    return float(np.mean(np.minimum.accumulate(values))) - problem.minimum


def with_peer(peer: Callable[..., list[float]], task: Task, data: Path, seed: int) -> float:
    problem = replace(task.make(data, seed), budget=EXPERIMENTS)
    return float(np.mean(peer(problem, earlier(task, data, seed, "related"), seed)))
