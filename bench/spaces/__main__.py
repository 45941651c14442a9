"""python -m bench.spaces: tools for the benchmarks whose sections `python -m bench` writes."""

import argparse
import json
import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from .. import ROOT
from ..__main__ import positive, seed_range
from ..document import figure
from ..plan import Plan, Results
from ..store import FIRST_REPORTING_SEED, Store
from .plan import OURS, SEEDS, SpacePlan
from .problems import GROUPS, REPORTED, TUNING
from .scores import MEASURES, group_table

COMMANDS = {
    "compare": "nninf alone, printed beside the peers' stored runs; by default on tuning, seeds 0-4",
    "peers": "make the peers' missing runs; by default on reported, seeds 100-119",
}


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m bench.spaces", description=__doc__)
    add = parser.add_argument
    add("command", choices=COMMANDS, help=". ".join(f"{name}: {text}" for name, text in COMMANDS.items()))
    add("--groups", nargs="+", choices=GROUPS, default=list(GROUPS), help="default: all")
    add("--problems", type=lambda text: text.split(","), help="names, tuning or reported, with commas")
    add("--seeds", type=seed_range, help="such as 0-4")
    add("--data", type=Path, help="the folder of the laboratory tables; without it they are left out")
    add("--jobs", type=positive, default=1, help="processes for the runs")
    add("--results", type=Path, default=ROOT / "build/bench/results", help="where finished runs are kept")
    add("--peer-runs", type=Path, default=ROOT / "bench/peer_runs", help="the same, for seeds from 100")
    add("--library", type=Path, default=os.environ["NNINF_LIBRARY"], help="the libnninf.so to measure")
    add("--options", type=json.loads, default={}, help="for compare: nninf's options, as JSON")
    return parser


def compare(plan: SpacePlan, group: str, options: dict[str, Any]) -> None:
    """Print each problem's scores as it finishes, then the table. Nothing is stored."""
    print(f"## {group}\n")
    results: Results = {}
    for problem in plan.problems:
        for method in OURS[group]:
            tasks = [(replace(method, options=options), problem, seed) for seed in plan.seeds]
            runs = results.setdefault(method, {})[problem] = [run for _, run in plan.execute(tasks)]
            scores = " ".join(figure(MEASURES[group].score(problem, run)) for run in runs)
            print(f"{problem:19} {method.label:12} {scores}", flush=True)
    stored_seeds = range(FIRST_REPORTING_SEED) if plan.seeds[0] < FIRST_REPORTING_SEED else SEEDS
    results |= plan.with_seeds(stored_seeds).stored(plan.peers, plan.problems)
    print(f"\n{group_table(group, results, plan.problems)}\n", flush=True)


def main() -> None:
    parser = make_parser()
    arguments = parser.parse_args()
    comparing = arguments.command == "compare"
    names = set(arguments.problems or ["tuning" if comparing else "reported"])
    known = ["tuning", "reported", *(name for group in GROUPS.values() for name in group)]
    if unknown := names - set(known):
        parser.error(f"problem {min(unknown)!r} must be one of {', '.join(known)}")
    if comparing and not arguments.library.is_file():
        parser.error(f"--library {arguments.library} must exist; `make build` makes it")
    os.environ["NNINF_LIBRARY"] = str(arguments.library.resolve())
    store = Store(arguments.results, arguments.peer_runs)
    like = Plan(
        store, [], arguments.data, arguments.jobs, arguments.seeds or (range(5) if comparing else SEEDS)
    )
    for group in arguments.groups:
        chosen = {*names, *TUNING[group] * ("tuning" in names), *REPORTED[group] * ("reported" in names)}
        plan = SpacePlan.like(like, group, [name for name in GROUPS[group] if name in chosen])
        if not comparing:
            plan.run_missing(plan.peers, plan.problems)
        elif plan.problems:
            compare(plan, group, arguments.options)


if __name__ == "__main__":
    main()
