"""Runs the paper's experiments and writes their tables and pictures. It resumes where it stopped."""

import argparse
from pathlib import Path

from .. import ROOT
from ..store import build_id
from . import digits, large, synthetic
from .settings import Settings

SECTIONS = {
    "synthetic": synthetic.report,
    "digits": digits.report,
    "digit-changes": digits.report_changes,
    "large": large.report,
}
PAPER_STEPS = 500


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"it is {text}, but must be a whole number from 1")
    return int(text)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.reproduce", description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"among {', '.join(SECTIONS)}; by default all")
    parser.add_argument("--results", type=Path, help="where runs are kept; by default one folder a build")
    parser.add_argument("--steps", type=positive, default=PAPER_STEPS, help="evaluations in a run")
    parser.add_argument("--seeds", type=positive, help="at most this many for each method")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"unknown section {', '.join(sorted(unknown))}; choose among {', '.join(SECTIONS)}")

    results = arguments.results or ROOT / "build/reproduce" / build_id()
    in_full = arguments.steps == PAPER_STEPS and arguments.seeds is None
    docs = ROOT / "docs" if in_full else results  # a shortened run leaves the manual alone
    for name in arguments.sections or SECTIONS:
        SECTIONS[name](Settings(results, docs, arguments.steps, arguments.seeds))
    print(f"The tables and pictures are in {docs}")


if __name__ == "__main__":
    main()
