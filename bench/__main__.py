"""python -m bench: measures nninf and its peers, and writes the figures of docs/benchmarks."""

import argparse
import json
import os
import sys
from dataclasses import astuple, replace
from pathlib import Path

from . import ROOT
from .compare import compare
from .document import page_with, replace_section
from .methods import BOTORCH, BOTORCH_ROWS, PEERS, Method
from .plan import Plan
from .problems import GROUPS, SELECTIONS, expand
from .problems.tables import TABLES
from .sections import SECTIONS
from .store import Store

QUICK_PROBLEMS = [
    "branin-2",
    "hartmann-6",
    "noisy-camel-2",
    "mixed-7",
    "heavy-tails-2",
    "banana-3",
    "hills-2",
    "p3ht",
]
COMMANDS = ["compare", "peers"]


def seed_range(text: str) -> range:
    first, _, last = text.partition("-")
    if not (seeds := range(int(first), int(last or first) + 1)):
        raise ValueError(text)
    return seeds


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def named_peers(text: str) -> list[Method]:
    known = {peer.name: peer for peer in PEERS}
    if unknown := set(text.split(",")) - set(known):
        raise argparse.ArgumentTypeError(f"{min(unknown)!r} must be one of {', '.join(known)}")
    return [known[name] for name in text.split(",")]


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    add = parser.add_argument
    add(
        "sections",
        nargs="*",
        metavar="SECTION",
        help=f"{', '.join(SECTIONS)} (default: all); or compare; or peers, to make their runs only",
    )
    add("--data", type=Path, help="the folder of the laboratory tables; without it they are left out")
    add("--quick", action="store_true", help="a few minutes: fewer problems, three tuning seeds")
    add("--jobs", type=positive, default=1, help="processes for the regret runs")
    add("--results", type=Path, default=ROOT / "build/bench/results", help="where finished runs are kept")
    add(
        "--peer-runs",
        type=Path,
        default=ROOT / "bench/peer_runs",
        help="the same, for the peers on seeds from 100",
    )
    add("--peers", type=named_peers, help=f"some of {', '.join(peer.name for peer in PEERS)}, with commas")
    add("--seeds", type=seed_range, help="such as 0-4, which is the default for compare")
    add("--library", type=Path, default=os.environ["NNINF_LIBRARY"], help="the libnninf.so to measure")
    add("--stored-peers", action="store_true", help="use the peers' stored runs, and make no more")
    add("--page", type=Path, help="the page to write (default: one in docs/benchmarks, unless it is a part)")
    add(
        "--problems",
        type=lambda text: text.split(","),
        help=f"names, or {', '.join(SELECTIONS)}, with commas",
    )
    add = parser.add_argument_group(
        "compare: nninf alone, printed beside the peers' stored runs"
    ).add_argument
    add("--options", type=json.loads, default={}, help="nninf's options, as JSON")
    add("--batch", type=positive, default=1, help="above 1, a function also gets a quarter more evaluations")
    return parser


def make_plan(arguments: argparse.Namespace) -> Plan:
    problems = expand(arguments.problems or (QUICK_PROBLEMS if arguments.quick else GROUPS))
    if arguments.data is None:
        problems = [problem for problem in problems if problem not in TABLES]
    for table in TABLES.keys() & problems:
        for file in astuple(TABLES[table]):
            if not (arguments.data / file).is_file():
                raise ValueError(f"--data {arguments.data} must hold {file}; see docs/benchmarks/running.md")
    if not problems:
        raise ValueError("the tables need --data; see docs/benchmarks/running.md")
    store = Store(arguments.results, arguments.peer_runs)
    plan = Plan(store, problems, arguments.data, arguments.jobs, run_peers=not arguments.stored_peers)
    if arguments.quick:
        peers = [peer for peer in PEERS if peer not in (BOTORCH, BOTORCH_ROWS)]
        plan = replace(plan.with_seeds(range(3)), quick=True, peers=peers)
    return replace(plan, peers=arguments.peers or plan.peers)


def write_sections(plan: Plan, names: list[str], only_page: Path | None) -> None:
    for name in names:
        groups, section = SECTIONS[name]
        if not plan.group(*groups):
            print(f"{name}: left as it was, for lack of problems (tables need --data)", file=sys.stderr)
            continue
        page = only_page or page_with(name, ROOT / "docs/benchmarks")
        text = section(plan, page.parent / "images")
        replace_section(page, name, text)
        print(f"\n## {name}\n\n{text}\n", flush=True)
        print(f"The figures are in {page}", file=sys.stderr)


def main() -> None:
    parser = make_parser()
    arguments = parser.parse_args()
    command = next((name for name in COMMANDS if arguments.sections == [name]), None)
    if not command and (unknown := set(arguments.sections) - set(SECTIONS)):
        alone = " or ".join(COMMANDS)
        parser.error(f"section {min(unknown)!r} must be one of {', '.join(SECTIONS)}, or {alone} alone")
    if command != "peers" and not arguments.library.is_file():
        parser.error(f"--library {arguments.library} must exist; `make build` makes it")
    os.environ["NNINF_LIBRARY"] = str(arguments.library.resolve())
    try:
        plan = make_plan(arguments)
    except ValueError as error:
        parser.error(str(error))
    if command == "compare":
        compare(plan, arguments.seeds or range(5), arguments.options, arguments.batch)
        return
    if arguments.seeds:
        plan = plan.with_seeds(arguments.seeds)
    if command == "peers":
        plan.run_missing(plan.peers, plan.problems)
        return
    is_part = arguments.quick or arguments.problems or arguments.seeds or arguments.peers
    page = arguments.page or (ROOT / "build/bench/benchmarks.md" if is_part else None)
    write_sections(plan, arguments.sections or list(SECTIONS), page)


if __name__ == "__main__":
    main()
