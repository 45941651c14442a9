"""Plates that read high or low, and guesses."""

from pathlib import Path

import numpy as np

import nninf

from ..problems import Params, Problem, Space
from .campaigns import regrets, shuffled_rows
from .tasks import Task, draw

PLATES, WELLS = 5, 8
PLATE_NOISE = 0.1  # of the signal's deviation
PLATE = {"name": "plate", "type": "choice", "values": ["P0"], "role": "block"}
GUESS_ERROR = 0.05  # of a range, in a good guess at a real


def _noisy(problem: Problem, *more: Params) -> Space:
    objective = problem.space["objectives"][0] | {"noisy": True}
    return problem.space | {"objectives": [objective], "parameters": [*problem.space["parameters"], *more]}


def _signal(problem: Problem) -> float:
    return float(np.std([problem.function(row) for row in draw(problem, 300, np.random.default_rng(0))]))


def _settings(trial: nninf.Trial | None) -> Params:
    assert trial
    return {name: value for name, value in trial.params.items() if name != PLATE["name"]}


def on_plates(task: Task, data: Path, seed: int, kind: str) -> float:
    """The true regret of `best`. The plates' offsets are "declared" as a block, "ignored", or "none"."""
    problem, rng = task.make(data, seed), np.random.default_rng(10_000 + seed)
    signal, candidates = _signal(problem), shuffled_rows(problem, seed)
    optimizer = nninf.Optimizer(_noisy(problem, PLATE) if kind == "declared" else _noisy(problem), seed)
    for plate, offset in enumerate(rng.normal(0, signal, PLATES) * (kind != "none")):
        fixed = {"plate": f"P{plate}"} if kind == "declared" else None
        for trial in optimizer.ask(WELLS, candidates=candidates, fixed=fixed):
            optimizer.tell(
                trial, problem.function(_settings(trial)) + rng.normal(offset, PLATE_NOISE * signal)
            )
    return problem.function(_settings(optimizer.best)) - problem.minimum


def _optimum(problem: Problem) -> Params:
    from scipy.optimize import minimize

    if problem.rows:
        return min(problem.rows, key=problem.function)
    start = min(draw(problem, 500, np.random.default_rng(0)), key=problem.function)
    found = minimize(
        lambda x: problem.function(dict(zip(start, x, strict=True))),
        list(start.values()),
        bounds=[(0, 1)] * len(start),
    )
    return dict(zip(start, found.x.tolist(), strict=True))


def with_guess(task: Task, data: Path, seed: int, kind: str, experiments: int) -> list[float]:
    """Regrets after a guess at two thirds of the settings: "good", "wrong", or "none".

    A wrong guess is the worst of ten random points.
    """
    problem, rng = task.make(data, seed), np.random.default_rng(12_000 + seed)
    parameters = [dict(parameter) for parameter in problem.space["parameters"]]
    where = _optimum(problem) if kind == "good" else max(draw(problem, 10, rng), key=problem.function)
    for k in rng.permutation(len(parameters))[: 0 if kind == "none" else round(2 * len(parameters) / 3)]:
        parameter = parameters[k]
        parameter["guess"] = where[parameter["name"]]
        if not problem.rows:
            parameter["guess"] = float(np.clip(rng.normal(parameter["guess"], GUESS_ERROR), 0, 1))
    guessed = Problem(
        problem.space | {"parameters": parameters}, problem.function, 0, problem.minimum, 0, problem.rows
    )
    return regrets(guessed, seed, experiments)
