"""Checks that each unit of the library imports only the modules that its own module may."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

# Each module, with the modules directly below it. It may import those, and whatever they may.
BELOW: dict[str, list[str]] = {
    "nninf.standard": [],
    "nninf.error": ["nninf.standard"],
    "nninf.text": ["nninf.error"],
    "nninf.tensor_autodiff": ["nninf.error"],
    "nninf.space": ["nninf.tensor_autodiff", "nninf.text"],
    "nninf.study": ["nninf.space"],
    "nninf.surrogate": ["nninf.study"],
    "nninf.hessian_lowrank": ["nninf.surrogate"],
    "nninf.influence": ["nninf.hessian_lowrank"],
    "nninf.acquisition": ["nninf.influence"],
    "nninf.strategy": ["nninf.acquisition"],
    "nninf.optimizer": ["nninf.strategy"],
    "nninf.workbook": ["nninf.text"],
    "nninf.table": ["nninf.optimizer", "nninf.workbook"],
    "nninf.report": ["nninf.optimizer"],
    "nninf.worksheet": ["nninf.report", "nninf.table"],
    "nninf.platform": ["nninf.text"],
    "nninf.study_file": ["nninf.optimizer", "nninf.platform"],
    "nninf": ["nninf.report", "nninf.study_file", "nninf.table"],
}
DECLARATION = re.compile(r"^(?:export\s+)?module\s+([\w.]+)", re.MULTILINE)
IMPORT = re.compile(r"^\s*(?:export\s+)?import\s+([\w.]+)\s*;", re.MULTILINE)


def allowed_imports(module: str) -> set[str]:
    return {name for lower in BELOW[module] for name in (lower, *allowed_imports(lower))}


def faults_in(source: str) -> Iterator[str]:
    declaration = DECLARATION.search(source)
    if declaration is None:
        return
    module = declaration[1]
    if module not in BELOW:
        yield f"{module} has no place in the order: add it to scripts/check_imports.py"
        return
    for name in IMPORT.findall(source):
        if name not in {module, *allowed_imports(module)}:  # a partition may need its module's interface
            yield f"{module} may not import {name}"


def main(root: Path) -> int:
    units = [*root.glob("modules/**/*.cppm"), *root.glob("src/**/*.cpp")]
    units = sorted(unit for unit in units if unit.parent != root / "src/cli")
    faults = [f"{unit}: {fault}" for unit in units for fault in faults_in(unit.read_text("utf-8"))]
    print("\n".join(faults) or f"Import order: {len(units)} units checked")
    return 1 if faults or not units else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent.parent))
