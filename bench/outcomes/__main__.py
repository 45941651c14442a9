"""python -m bench.outcomes: tools for the benchmarks whose sections `python -m bench` writes."""

import argparse
import json
import os
from dataclasses import replace
from pathlib import Path

from .. import ROOT
from ..__main__ import positive, seed_range
from ..plan import Plan
from ..store import Store
from . import references
from .compare import compare
from .methods import PEERS
from .plan import OutcomePlan
from .problems import FORMULAS, SELECTIONS, expand

COMMANDS = {
    "compare": "nninf alone, printed beside the peers' stored runs; by default on tuning, seeds 0-4",
    "peers": "make the peers' missing runs; by default on reported, seeds 100-109",
    "references": "search again for the problems' fronts and best values, and rewrite references.json",
}


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m bench.outcomes", description=__doc__)
    add = parser.add_argument
    add("command", choices=COMMANDS, help=". ".join(f"{name}: {text}" for name, text in COMMANDS.items()))
    add("--problems", type=lambda text: text.split(","), help=f"names, or {', '.join(SELECTIONS)}")
    add("--seeds", type=seed_range, help="such as 0-4")
    add("--data", type=Path, help="the folder of the laboratory tables")
    add("--jobs", type=positive, default=1, help="processes for the runs")
    add("--results", type=Path, default=ROOT / "build/bench/results", help="where finished runs are kept")
    add("--peer-runs", type=Path, default=ROOT / "bench/peer_runs", help="the same, for seeds from 100")
    add("--peers", nargs="+", choices=[peer.name for peer in PEERS], help="default: all")
    add("--library", type=Path, default=os.environ["NNINF_LIBRARY"], help="the libnninf.so to measure")
    add("--options", type=json.loads, default={}, help="for compare: nninf's options, as JSON")
    add("--batch", type=positive, default=1, help="for compare: trials asked for at once")
    return parser


def make_plan(arguments: argparse.Namespace) -> OutcomePlan:
    default = {"compare": ["tuning"], "peers": ["reported"]}.get(arguments.command, list(FORMULAS))
    problems = expand(arguments.problems or default)
    store = Store(arguments.results, arguments.peer_runs)
    plan = OutcomePlan.like(Plan(store, [], arguments.data, arguments.jobs))
    if tables := [problem for problem in problems if problem not in plan.problems]:
        raise ValueError(f"problem {tables[0]!r} is a table, so it needs the data folder (--data)")
    return replace(
        plan,
        problems=problems,
        seeds=arguments.seeds or (range(5) if arguments.command == "compare" else plan.seeds),
        peers=[peer for peer in PEERS if not arguments.peers or peer.name in arguments.peers],
    )


def main() -> None:
    parser = make_parser()
    arguments = parser.parse_args()
    try:
        plan = make_plan(arguments)
    except ValueError as error:
        parser.error(str(error))
    if arguments.command == "peers":
        plan.run_missing(plan.peers, plan.problems)
    elif arguments.command == "references":
        found = {name: references.search(FORMULAS[name]) for name in plan.problems if name in FORMULAS}
        references.store(references.stored() | found)
    elif arguments.library.is_file():
        os.environ["NNINF_LIBRARY"] = str(arguments.library.resolve())
        compare(plan, arguments.options, arguments.batch)
    else:
        parser.error(f"--library {arguments.library} must exist; `make build` makes it")


if __name__ == "__main__":
    main()
