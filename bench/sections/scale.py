"""How nninf's time and memory grow with observations and inputs. Each size gets a new process."""

import csv
import re
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import astuple, dataclass
from multiprocessing import get_context
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

import nninf

from ..document import figure, markdown_table
from ..plan import Plan
from .history import long_study, random_history

TRIALS = 60


@dataclass(frozen=True)
class Cost:
    trial_ms: float
    first_trial_ms: float
    load_table_ms: float
    open_study_ms: float
    peak_megabytes: float


def scale(plan: Plan, images: Path) -> str:
    by_observations = [(size, 10) for size in ([100, 1000] if plan.quick else [1000, 10_000, 100_000])]
    by_inputs = [(1000, inputs) for inputs in ([20, 50] if plan.quick else [20, 50, 100, 200])]
    header = ["observations", "inputs", "a trial ÷ first row's", "a trial, ms", "first trial, ms"]
    header += ["load the table, ms", "open the study, ms", "peak memory, MB"]
    tables = []
    for sizes in (by_observations, by_inputs):
        with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
            costs = [pool.submit(_measure, *size, plan.seeds[0]).result() for size in sizes]
        rows = [
            [figure(value) for value in (*size, cost.trial_ms / costs[0].trial_ms, *astuple(cost))]
            for size, cost in zip(sizes, costs, strict=True)
        ]
        tables.append(markdown_table(header, rows))
    return "\n\n".join(tables)


def _measure(observations: int, inputs: int, seed: int) -> Cost:
    problem = long_study(inputs, TRIALS, seed)
    with TemporaryDirectory() as folder:
        table, study = Path(folder, "results.csv"), Path(folder, "study.jsonl")
        with table.open("w", newline="") as file:
            writer = csv.writer(file)
            writer.writerow([*(parameter["name"] for parameter in problem.space["parameters"]), "loss"])
            history = random_history(problem, observations, seed)
            writer.writerows([*params.values(), value] for params, value in history)
        with nninf.Optimizer(problem.space, seed, study=study) as optimizer:
            load_table = _milliseconds(optimizer.add_csv, table)
        open_study = _milliseconds(lambda: nninf.Optimizer(problem.space, seed, study=study).close())
        with nninf.Optimizer(problem.space, seed) as optimizer:
            optimizer.add_csv(table)
            first, *later = (_trial_milliseconds(optimizer, problem.function) for _ in range(1 + TRIALS))
    return Cost(fmean(later), first, load_table, open_study, _peak_megabytes())


def _trial_milliseconds(optimizer: nninf.Optimizer, function: Callable[[dict[str, float]], float]) -> float:
    start = time.process_time()
    trial = optimizer.ask()
    asking = 1000 * (time.process_time() - start)
    return asking + _milliseconds(optimizer.tell, trial, function(trial.params))


def _milliseconds(action: Callable[..., object], *arguments: object) -> float:
    start = time.process_time()
    action(*arguments)
    return 1000 * (time.process_time() - start)


def _peak_megabytes() -> float:
    """Of this process alone: getrusage would count what its parent held."""
    (kibibytes,) = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return int(kibibytes) * 1024 / 1e6
