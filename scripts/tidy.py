#!/usr/bin/env python3
"""scripts/tidy.py [FILE...]: clang-tidy on the files, or on all the C++ code.

For speed, a folder's units are first checked joined into one, and only if that fails one by one.
"""

import json
import os
import re
import shlex
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from tempfile import NamedTemporaryFile

from join_units import join

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build/tidy"
# It passes over the system's headers, on which version 19 spends most of its time.
CLANG_TIDY = "clang-tidy-22"
# What gives a unit its own entry point or its own reading of a header.
STANDS_ALONE = re.compile(r"^int main\(|LLVMFuzzer|^#define|^#if.*\n#include", re.MULTILINE)


@cache
def compilations() -> dict[Path, dict[str, str]]:
    """Each unit's entry in the compile database."""
    entries = json.loads((BUILD / "compile_commands.json").read_text("utf-8"))
    return {Path(entry["file"]): entry for entry in entries}


def build_interfaces() -> None:
    """A compiled module can be read only by its own version of Clang."""
    subprocess.run(["cmake", "--preset", "tidy", "--log-level=WARNING"], cwd=ROOT, check=True)
    outputs = [Path(entry["output"]) for unit, entry in compilations().items() if unit.suffix == ".cppm"]
    targets = [(BUILD / output).relative_to(BUILD) for output in outputs]
    subprocess.run(["ninja", "--quiet", *targets], cwd=BUILD, check=True)


def flags(unit: Path) -> list[str]:
    """A unit that only WebAssembly compiles takes those of a neighbour."""
    if unit.name.endswith("_wasm.cpp"):
        unit = next(other for other in compilations() if other.parent == unit.parent)
    words = shlex.split(compilations()[unit]["command"].partition(" -o ")[0])[1:]
    modules = [f"-fprebuilt-module-path=CMakeFiles/{target}.dir" for target in ("nninf", "nninf_cli")]
    return [word for word in words if not word.startswith("@")] + modules


def findings(file: Path, compiled_as: Path) -> str:
    """What clang-tidy reports; empty if it passes."""
    command = [
        CLANG_TIDY,
        "--quiet",
        f"--config-file={ROOT}/.clang-tidy",
        str(file),
        "--",
        *flags(compiled_as),
    ]
    done = subprocess.run(command, cwd=BUILD, capture_output=True, text=True, check=False)
    return f"{done.stdout}{done.stderr}clang-tidy failed on {file}\n" if done.returncode else ""


def check_alone(unit: Path) -> str:
    return findings(unit, unit)


def check_joined(units: list[Path]) -> str:
    with NamedTemporaryFile("w", encoding="utf-8", suffix=".cpp") as file:
        file.write(join(units))
        file.flush()
        return findings(Path(file.name), units[0])


def check(units: list[Path]) -> str:
    if len(units) == 1:
        return check_alone(units[0])
    if not (together := check_joined(units)):
        return ""
    print(f"{units[0].parent}: checking each unit, after {together.splitlines()[0]}", flush=True)
    return "".join(map(check_alone, units))


def groups(units: list[Path]) -> list[list[Path]]:
    """The units that can be joined, the largest group first."""
    found = defaultdict(list)
    for unit in units:
        source = unit.read_text("utf-8")
        alone = STANDS_ALONE.search(source) or unit.name.endswith("_wasm.cpp")
        found[unit if alone else (unit.parent, *re.findall(r"^module .*", source, re.MULTILINE))].append(unit)
    return sorted(found.values(), key=len, reverse=True)


def main() -> int:
    # The programs in tests/packages belong to other projects, and are in no compile database.
    listing = ["git", "ls-files", "*.cpp", ":!tests/packages", ":!cmake", ":!*_windows.cpp"]
    units = [Path(name).resolve() for name in sys.argv[1:]] or [
        ROOT / name for name in subprocess.check_output(listing, cwd=ROOT, text=True).splitlines()
    ]
    build_interfaces()
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        report = "".join(pool.map(check, groups(units)))
    print(report or f"clang-tidy: {len(units)} units checked")
    return 1 if report or not units else 0


if __name__ == "__main__":
    sys.exit(main())
