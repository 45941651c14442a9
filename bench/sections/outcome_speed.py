"""CPU time a trial with several outcomes. Nothing is stored: every figure comes from one run."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from statistics import fmean

import numpy as np

from ..document import figure, markdown_table
from ..encoding import UnitCube
from ..outcomes.campaign import run_campaign
from ..outcomes.methods import GP, NNINF
from ..outcomes.ours import Nninf
from ..outcomes.plan import OutcomePlan
from ..outcomes.problems import make
from ..plan import Plan
from .speed import _machine

OPENING = 10  # Optuna's random trials, which cost nothing; so many are left out for both methods
TIMED = ["branin-currin-2x2", "disc-brake-2x4", "vehicle-safety-3x5", "welded-beam-4", "speed-reducer-7"]
LONG_STUDIES = ["zdt2-2x5", "disc-brake-2x4", "dtlz2-4x6", "welded-beam-4"]
LATE_TRIALS = 60  # nninf tunes its models only now and then, so it needs many trials for a fair mean


def outcome_speed(like: Plan, images: Path) -> str:
    plan = OutcomePlan.like(like)
    return f"{_beside_optuna(plan)}\n\n{_long_studies(plan)}\n\n{_machine()}"


def _beside_optuna(plan: OutcomePlan) -> str:
    seed, methods = plan.seeds[0], [NNINF, GP]
    warm_up = replace(make("branin-currin-2x2", seed), budget=OPENING + 2)  # no method pays for its imports
    for method in methods:
        run_campaign(warm_up, method.load()(warm_up, seed), seed)
    seconds = {
        problem: [plan.run((method, problem, seed)).seconds[OPENING:] for method in methods]
        for problem in (TIMED[:2] if plan.quick else TIMED)
    }
    seconds["all trials of these"] = [
        [trial for run in runs for trial in run] for runs in zip(*seconds.values(), strict=True)
    ]
    rows = []
    for label, runs in seconds.items():
        ours, theirs = (1000 * fmean(trials) for trials in runs)
        rows.append([label, *map(figure, (ours, theirs, theirs / ours))])
    header = [f"ms of CPU a trial, after the first {OPENING}", NNINF.label, GP.label]
    return markdown_table([*header, f"{GP.label} ÷ {NNINF.label}"], rows)


def _long_studies(plan: OutcomePlan) -> str:
    few, many = (100, 1000) if plan.quick else (1000, 10_000)
    rows = []
    for problem in LONG_STUDIES:
        studies = [_milliseconds_after(size, problem, plan.seeds[0]) for size in (few, many)]
        turns = list(zip(*studies, strict=True))  # so that a change in the machine's speed hits both
        early, late = zip(*turns, strict=True)
        before, after = fmean(early[1:]), fmean(late[1:])
        rows.append([problem, *map(figure, (before, after, after / before, early[0], late[0]))])
    header = ["nninf, ms of CPU a trial", f"after {few:,} results", f"after {many:,}", "ratio"]
    return markdown_table([*header, f"first trial after {few:,}", f"first after {many:,}"], rows)


def _milliseconds_after(results: int, name: str, seed: int) -> Iterator[float]:
    """The earlier results are at uniform points."""
    problem = replace(make(name, seed), budget=1)
    searcher, cube = Nninf(problem, seed), UnitCube(problem.space)
    for params in map(cube.decode, np.random.default_rng(5000 + seed).random((results, cube.dimension))):
        searcher.optimizer.add(params, problem.function(params))
    for _ in range(1 + LATE_TRIALS):
        yield 1000 * run_campaign(problem, searcher, seed).seconds[0]
