#!/usr/bin/env python3
"""scripts/tidy.py [FILE...]: clang-tidy on the files, or on all the C++ code, once `make tidy` has built it.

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
NATIVE, WASM = ROOT / "build/native", ROOT / "build/wasm"
# What gives a unit its own entry point or its own reading of a header.
STANDS_ALONE = re.compile(r"^int main\(|LLVMFuzzer|^#define|^#if.*\n#include", re.MULTILINE)


def findings(*arguments: str | Path) -> str:
    """What clang-tidy reports; empty if it passes."""
    command: list[str | Path] = ["clang-tidy-19", "--quiet", f"--config-file={ROOT}/.clang-tidy", *arguments]
    done = subprocess.run(command, cwd=NATIVE, capture_output=True, text=True, check=False)
    return f"{done.stdout}{done.stderr}clang-tidy failed on {arguments[0]}\n" if done.returncode else ""


@cache
def native_commands() -> dict[Path, str]:
    """Each unit's, or that of the joined unit which holds it."""
    commands = {}
    for entry in json.loads((NATIVE / "compile_commands.json").read_text()):
        unit = Path(entry["file"])
        source = unit.read_text("utf-8") if unit.name.startswith("joined_") and unit.exists() else ""
        for part in [unit, *map(json.loads, re.findall(r"^#line 1 (.*)", source, re.MULTILINE))]:
            commands[Path(part)] = entry["command"]
    return commands


def native_flags(unit: Path) -> list[str]:
    words = shlex.split(native_commands()[unit].partition(" -o ")[0])[1:]
    modules = [f"-fprebuilt-module-path=CMakeFiles/{target}.dir" for target in ("nninf", "nninf_cli")]
    return [word for word in words if not word.startswith("@")] + modules


def check_alone(unit: Path) -> str:
    if not unit.name.endswith("_wasm.cpp"):
        return findings(unit, "--", *native_flags(unit))
    kept = WASM / "emscripten-flags"
    flags = kept.read_text() if kept.exists() else subprocess.check_output(["em++", "--cflags"], text=True)
    before = [f"--extra-arg-before={flag}" for flag in flags.split()]
    return findings(unit, "-p", WASM, *before, "--extra-arg=-Wno-unknown-warning-option")


def check_joined(units: list[Path]) -> str:
    with NamedTemporaryFile("w", encoding="utf-8", suffix=".cpp") as file:
        file.write(join(units))
        file.flush()
        return findings(file.name, "--", *native_flags(units[0]))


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
    listing = ["git", "ls-files", "*.cpp", ":!tests/packages", ":!cmake"]
    units = [Path(name).resolve() for name in sys.argv[1:]] or [
        ROOT / name for name in subprocess.check_output(listing, cwd=ROOT, text=True).splitlines()
    ]
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        report = "".join(pool.map(check, groups(units)))
    print(report or f"clang-tidy: {len(units)} units checked")
    return 1 if report or not units else 0


if __name__ == "__main__":
    sys.exit(main())
