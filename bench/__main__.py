"""python -m bench: measures nninf and its peers, and writes the figures of docs/benchmarks.md."""

import argparse
import json
import os
import sys
from dataclasses import replace
from pathlib import Path

from . import ROOT
from .compare import compare
from .document import replace_section
from .methods import BOTORCH, PEERS
from .plan import Plan
from .problems import GROUPS, expand
from .problems.tables import TABLES
from .sections import SECTIONS
from .store import Store

QUICK_PROBLEMS = ["branin-2", "hartmann-6", "noisy-camel-2", "mixed-7", "heavy-tails-2", "p3ht"]


def seed_range(text: str) -> range:
    first, _, last = text.partition("-")
    if not (seeds := range(int(first), int(last or first) + 1)):
        raise ValueError(text)
    return seeds


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    add = parser.add_argument
    add("sections", nargs="*", metavar="SECTION", help=f"{', '.join(SECTIONS)} (default: all); or compare")
    add("--data", type=Path, help="the folder of the laboratory tables; without it they are left out")
    add("--quick", action="store_true", help="a few minutes: fewer problems, three tuning seeds")
    add("--jobs", type=positive, default=1, help="processes for the regret runs")
    add("--results", type=Path, default=ROOT / "build/bench/results", help="where finished runs are kept")
    add("--library", type=Path, default=os.environ["NNINF_LIBRARY"], help="the libnninf.so to measure")
    add("--stored-peers", action="store_true", help="use the peers' stored runs, and make no more")
    add("--page", type=Path, help="the page to write (default: docs/benchmarks.md, unless it is a part)")
    add("--problems", type=lambda text: text.split(","), help=f"names, or {', '.join(GROUPS)}, with commas")
    add = parser.add_argument_group(
        "compare: nninf alone, printed beside the peers' stored runs"
    ).add_argument
    add("--seeds", type=seed_range, default=range(5), help="such as 0-4")
    add("--options", type=json.loads, default={}, help="nninf's options, as JSON")
    add("--batch", type=positive, default=1, help="above 1, it also gets a quarter more evaluations")
    return parser


def make_plan(arguments: argparse.Namespace) -> Plan:
    problems = expand(arguments.problems or (QUICK_PROBLEMS if arguments.quick else GROUPS))
    if arguments.data is None:
        problems = [problem for problem in problems if problem not in TABLES]
    for table in TABLES.keys() & problems:
        if not (arguments.data / TABLES[table].file).is_file():
            raise ValueError(
                f"--data {arguments.data} must hold {TABLES[table].file}; see docs/benchmarks.md"
            )
    if not problems:
        raise ValueError("the tables need --data; see docs/benchmarks.md")
    store = Store(arguments.results)
    plan = Plan(store, problems, arguments.data, arguments.jobs, run_peers=not arguments.stored_peers)
    if arguments.quick:
        peers = [peer for peer in PEERS if peer != BOTORCH]
        return replace(plan, quick=True, seeds=range(3), table_seeds=range(3), peers=peers)
    return plan


def write_sections(plan: Plan, names: list[str], page: Path) -> None:
    for name in names:
        groups, section = SECTIONS[name]
        if not plan.group(*groups):
            print(f"{name}: left as it was, for lack of problems (tables need --data)", file=sys.stderr)
            continue
        text = section(plan, page.parent / "images")
        replace_section(page, name, text)
        print(f"\n## {name}\n\n{text}\n", flush=True)
    print(f"The figures are in {page}", file=sys.stderr)


def main() -> None:
    parser = make_parser()
    arguments = parser.parse_args()
    if arguments.sections != ["compare"] and (unknown := set(arguments.sections) - set(SECTIONS)):
        parser.error(f"section {min(unknown)!r} must be one of {', '.join(SECTIONS)}, or compare alone")
    if not arguments.library.is_file():
        parser.error(f"--library {arguments.library} must exist; `make build` makes it")
    os.environ["NNINF_LIBRARY"] = str(arguments.library.resolve())
    try:
        plan = make_plan(arguments)
    except ValueError as error:
        parser.error(str(error))
    if arguments.sections == ["compare"]:
        compare(plan, arguments.seeds, arguments.options, arguments.batch)
        return
    folder = "build/bench" if arguments.quick or arguments.problems else "docs"
    write_sections(
        plan, arguments.sections or list(SECTIONS), arguments.page or ROOT / folder / "benchmarks.md"
    )


if __name__ == "__main__":
    main()
