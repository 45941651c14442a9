"""CPU time a trial beside Optuna's samplers. Nothing is stored: every figure comes from one run."""

import os
import platform
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from statistics import fmean

from ..campaign import run_campaign
from ..document import figure, markdown_table
from ..methods import GP, NNINF, TPE, Method
from ..plan import Plan
from ..problems import make
from .history import long_study, random_history

METHODS = [NNINF, GP, TPE]


def speed(plan: Plan, images: Path) -> str:
    seed = plan.seeds[0]
    warm_up = replace(make("branin-2", seed), budget=12)  # so that no method is charged for its imports
    for method in METHODS:
        run_campaign(warm_up, method.start(warm_up, seed), seed)

    seconds = {
        problem: [plan.run((method, problem, seed)).seconds for method in METHODS]
        for problem in plan.group("standard")
    }
    seconds["all trials of these"] = [
        [trial for run in runs for trial in run] for runs in zip(*seconds.values(), strict=True)
    ]
    observations = 200 if plan.quick else 1000
    late = [_after(observations, method, seed) for method in METHODS]
    seconds[f"first trial after {observations:,} observations, 10 inputs"] = [trials[:1] for trials in late]
    seconds["the trials that follow it"] = [trials[1:] for trials in late]

    rows = []
    for label, runs in seconds.items():
        ours, gp, tpe = (1000 * fmean(trials) for trials in runs)
        rows.append([label, *map(figure, (ours, gp, tpe, gp / ours))])
    header = ["ms of CPU a trial", *(method.label for method in METHODS), f"{GP.label} ÷ {NNINF.label}"]
    return f"{markdown_table(header, rows)}\n\n{_machine()}"


def _after(observations: int, method: Method, seed: int) -> list[float]:
    """nninf tunes its model only now and then, so it needs many trials for a fair mean."""
    problem = long_study(10, trials=6 if method == GP else 101, seed=seed)
    searcher = method.start(problem, seed)
    for params, value in random_history(problem, observations, seed):
        searcher.tell(params, value)
    return run_campaign(problem, searcher, seed).seconds


def _machine() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return (
        f"Measured on {next(names, platform.machine())} ({os.cpu_count()} cores), "
        f"with Optuna {version('optuna')} and PyTorch {version('torch')}."
    )
