"""The CPU time of choosing among a long list of candidates."""

import time
from pathlib import Path
from statistics import median

import nninf

from ..document import figure, markdown_table
from ..plan import Plan
from .history import long_study, random_history

INPUTS = 6
RESULTS = 96
PLATE = 96


def plates(plan: Plan, images: Path) -> str:
    candidates = 2000 if plan.quick else 100_000
    rows = []
    for count, label in [(PLATE, f"a plate of {PLATE}"), (1, "one trial")]:
        times = [ask_twice(count, candidates, seed) for seed in plan.seeds[:3]]
        rows.append([label, *(figure(median(column)) for column in zip(*times, strict=True))])
    header = [f"seconds of CPU, among {candidates:,} candidates", "first ask", "second ask, of the same list"]
    return markdown_table(header, rows)


def ask_twice(count: int, candidates: int, seed: int) -> list[float]:
    """The seconds of each ask. The first one's results are told before the second."""
    problem = long_study(INPUTS, count, seed)
    history = list(random_history(problem, RESULTS + candidates, seed))
    rows = [params for params, _ in history[RESULTS:]]
    optimizer = nninf.Optimizer(problem.space, seed)
    for params, value in history[:RESULTS]:
        optimizer.add(params, value)
    seconds = []
    for _ in range(2):
        start = time.process_time()
        trials = optimizer.ask(count, candidates=rows)
        seconds.append(time.process_time() - start)
        for trial in trials:
            optimizer.tell(trial, problem.function(trial.params))
    return seconds
