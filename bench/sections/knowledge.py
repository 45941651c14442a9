"""What earlier campaigns, proxies, blocks and guesses gain. `--quick` takes the tuning tasks."""

import time
import warnings
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from statistics import fmean, median, stdev
from typing import Any

import numpy as np

import nninf

from .. import ROOT
from ..document import markdown_table
from ..knowledge import campaigns, conditions, proxies
from ..knowledge.tasks import FUNCTIONS, draw, shifted, tasks
from ..plan import FIRST_UNSEEN_SEED, Plan
from ..problems import Array
from ..shares import Estimate

PEER_RUNS = ROOT / "bench/peer_runs/knowledge"
Runs = dict[str, Array]  # by task, a number for each seed
Groups = dict[str, list[str]]  # of tasks


def _on_task(
    function: Callable[..., Any], data: Path, tuning: bool, name: str, seed: int, **more: Any
) -> Any:
    warnings.simplefilter("ignore", nninf.OptimizerWarning)
    return function(tasks(data, tuning)[name], data, seed, **more)


def _on_pair(
    function: Callable[..., float], data: Path, tuning: bool, name: str, seed: int, useless: bool = False
) -> float:
    warnings.simplefilter("ignore", nninf.OptimizerWarning)
    pair = proxies.pairs(tuning)[name](data, seed)
    return function(proxies.useless(pair, seed) if useless else pair, seed)


def _seeds(plan: Plan, count: int) -> range:
    return range(3) if plan.quick else range(FIRST_UNSEEN_SEED, FIRST_UNSEEN_SEED + count)


def _runs(plan: Plan, measure: Callable[[str, int], Any], names: Iterable[str], seeds: int) -> Runs:
    with ProcessPoolExecutor(plan.jobs, get_context("spawn")) as pool:
        found = {name: pool.map(partial(measure, name), _seeds(plan, seeds), chunksize=5) for name in names}
        return {name: np.array(list(results)) for name, results in found.items()}


def _peer(
    plan: Plan, file: str, measure: Callable[[str, int], float], names: Iterable[str], seeds: int
) -> Runs:
    """From its stored runs, after making those that are missing."""
    path = PEER_RUNS / file
    stored = {
        (name, int(seed)): float(value) for name, seed, value in map(str.split, path.read_text().splitlines())
    }
    wanted = [(name, seed) for seed in _seeds(plan, seeds) for name in names]
    for name, seed in (key for key in wanted if key not in stored and plan.run_peers and not plan.quick):
        stored[name, seed] = measure(name, seed)
        with path.open("a", encoding="utf-8") as lines:
            lines.write(f"{name} {seed} {stored[name, seed]:.4g}\n")
    return {
        name: np.array([stored.get((name, seed), np.nan) for seed in _seeds(plan, seeds)]) for name in names
    }


def _ratio(runs: Runs, without: Runs, groups: Sequence[Sequence[str]]) -> str:
    """Each task's mean over seeds against that `without`, averaged within each group and then over them.

    A task that is always solved `without` has no ratio, and is left out.
    """

    shares = (
        [runs[name] / without[name].mean() for name in names if without[name].any()] for names in groups
    )
    by_seed = np.mean([np.mean(group, axis=0) for group in shares if group] or [[np.nan]], axis=0)
    if not np.isfinite(by_seed).all():
        return "-"
    return str(Estimate(fmean(by_seed), stdev(by_seed) / len(by_seed) ** 0.5))


def _table(rows: dict[str, tuple[Runs, Runs]], groups: Groups, overall: Sequence[Sequence[str]]) -> str:
    cells = [
        [label, *(_ratio(*runs, [names]).split(" ")[0] for names in groups.values()), _ratio(*runs, overall)]
        for label, runs in rows.items()
    ]
    return markdown_table(["regret, against none", *groups, "all"], cells)


class _Tasks:
    """The tasks in their families, and ways to run them."""

    def __init__(self, plan: Plan, seeds: int) -> None:
        assert plan.data
        self.plan, self.data, self.seeds = plan, plan.data, seeds
        self.names = list(tasks(plan.data, plan.quick))
        self.families: Groups = {}
        for name, task in tasks(plan.data, plan.quick).items():
            self.families.setdefault(task.family, []).append(name)

    def measure(self, function: Callable[..., Any], **more: Any) -> Callable[[str, int], Any]:
        return partial(_on_task, function, self.data, self.plan.quick, **more)

    def runs(self, function: Callable[..., Any], **more: Any) -> Runs:
        return _runs(self.plan, self.measure(function, **more), self.names, self.seeds)

    def table(self, rows: dict[str, tuple[Runs, Runs]]) -> str:
        return _table(rows, self.families, list(self.families.values()))


def _mean(curves: Runs, trials: slice = slice(None)) -> Runs:
    return {name: runs[:, trials].mean(axis=1) for name, runs in curves.items()}


def _first(runs: Runs, seeds: int) -> Runs:
    return {name: values[:seeds] for name, values in runs.items()}


def _multi_task(*arguments: Any) -> float:
    from ..knowledge.botorch_peers import multi_task

    return campaigns.with_peer(multi_task, *arguments)


def _multi_fidelity(pair: proxies.Pair, seed: int) -> float:
    from ..knowledge.botorch_peers import multi_fidelity

    return multi_fidelity(pair, seed)


def earlier_campaigns(plan: Plan, images: Path) -> str:
    peer_seeds, each = 2, _Tasks(plan, 20)
    cold, related, noise, backward = (
        each.runs(campaigns.after_campaigns, kind=kind) for kind in ("none", "related", "noise", "reversed")
    )
    peer = _peer(plan, "multi-task.txt", each.measure(_multi_task), each.names, peer_seeds)
    later = slice(2, None)
    rows = {
        "three related, one of noise": _mean(related),
        f"the same, on {peer_seeds} seeds": _first(_mean(related), peer_seeds),
        "BoTorch's `MultiTaskGP`, on those": peer,
        "three other labels of one table": each.runs(campaigns.in_one_table),
        "three of noise": _mean(noise),
        "three reversed": _mean(backward),
    }
    return each.table(
        {label: (runs, _mean(cold)) for label, runs in rows.items()}
        | {"the same, from experiment 3": (_mean(backward, later), _mean(cold, later))}
    )


def cheap_proxies(plan: Plan, images: Path) -> str:
    assert plan.data
    data, peer_seeds, seeds, pairs = plan.data, 2, 20, proxies.pairs(plan.quick)

    def runs(function: Callable[..., float], count: int = seeds, **more: Any) -> Runs:
        return _runs(plan, partial(_on_pair, function, data, plan.quick, **more), pairs, count)

    alone, both = runs(proxies.costly_alone, 5 * seeds), runs(proxies.both_fidelities)
    measure = partial(_on_pair, _multi_fidelity, plan.data, plan.quick)
    columns = {
        "nninf": both,
        "funnel": runs(proxies.funnel),
        "useless proxy": runs(proxies.both_fidelities, useless=True),
        f"nninf, {peer_seeds} seeds": _first(both, peer_seeds),
        "BoTorch, on those": _peer(plan, "multi-fidelity.txt", measure, pairs, peer_seeds),
    }
    links = {
        name: fmean(make(plan.data, s).correlation() for s in _seeds(plan, 5)) for name, make in pairs.items()
    }
    rows = [
        [
            name,
            f"{links[name]:.2f}",
            *(_ratio(each, alone, [[name]]).split(" ")[0] for each in columns.values()),
        ]
        for name in sorted(pairs, key=lambda name: -links[name])
    ]
    for label, names in {"above 0.9": [n for n in pairs if links[n] > 0.9], "all": list(pairs)}.items():
        rows.append([f"**{label}**", "", *(_ratio(each, alone, [names]) for each in columns.values())])
    return markdown_table(["final regret, against costly alone", "rank correlation", *columns], rows)


def _trained(way: str, seed: int) -> float:
    from ..knowledge import training

    sampler, _, pruner = way.partition(" ")
    if pruner:
        return training.with_optuna(seed, sampler, pruner)
    return training.with_nninf(seed, fidelity=way == "epochs")


def epochs(plan: Plan, images: Path) -> str:
    ways = {
        "whole": "nninf, whole runs only",
        "epochs": "nninf, with epochs as a fidelity",
        "tpe hyperband": "Optuna's TPE with Hyperband",
        "nninf hyperband": "nninf's sampler with Hyperband",
    }
    rows = [
        [ways[way], f"{runs.mean():.4f} ± {runs.std(ddof=1) / len(runs) ** 0.5:.4f}"]
        for way, runs in _runs(plan, _trained, ways, 30).items()
    ]
    return markdown_table(["search", "held-out loss"], rows)


def blocks(plan: Plan, images: Path) -> str:
    each = _Tasks(plan, 30)
    level, declared, ignored = (
        each.runs(conditions.on_plates, kind=kind) for kind in ("none", "declared", "ignored")
    )
    return each.table({"offsets, as a block": (declared, level), "offsets, ignored": (ignored, level)})


def guesses(plan: Plan, images: Path) -> str:
    each = _Tasks(plan, 30)
    none, wrong = (each.runs(conditions.with_guess, kind=kind, experiments=60) for kind in ("none", "wrong"))
    good, first, last = (
        each.runs(conditions.with_guess, kind="good", experiments=25),
        slice(25),
        slice(59, 60),
    )
    return each.table(
        {
            "good, over 25 trials": (_mean(good), _mean(none, first)),
            "wrong, over 25 trials": (_mean(wrong, first), _mean(none, first)),
            "wrong, at trial 60": (_mean(wrong, last), _mean(none, last)),
        }
    )


def campaign_speed(plan: Plan, images: Path) -> str:
    """The two kinds of study take turns, since a machine's speed drifts."""
    rows = []
    for name in ("peak-6", "well-9"):
        seconds: dict[bool, list[float]] = {False: [], True: []}
        fits = []
        for seed in _seeds(plan, 5):
            problem, rng = FUNCTIONS[name](seed), np.random.default_rng(seed)
            relatives = {str(k): shifted(problem, rng) for k in range(5)}
            earlier = {k: [(p, r.function(p)) for p in draw(r, 1000, rng)] for k, r in relatives.items()}
            for warm in seconds:
                start = time.process_time()
                optimizer = nninf.Optimizer(problem.space, seed, pretrain=earlier if warm else None)
                made = time.process_time()
                optimizer.run(problem.function, 50)
                seconds[warm].append((time.process_time() - made) / 50)
                fits += [made - start] * warm
        cold, warm_ask = median(seconds[False]), median(seconds[True])
        rows.append(
            [
                name,
                f"{1000 * cold:.2f}",
                f"{1000 * warm_ask:.2f}",
                f"{warm_ask / cold:.1f}",
                f"{median(fits):.2f}",
            ]
        )
    return markdown_table(
        ["50 trials", "cold, ms a trial", "five campaigns", "ratio", "fitting them once, s"], rows
    )
