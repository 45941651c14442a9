"""The docs' examples, and the parts of packaging that need no build."""

import ast
import re
import shutil
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib.util import find_spec, resolve_name
from pathlib import Path

import pytest

import nninf

ROOT = Path(__file__).resolve().parents[2]
PAGES = ["python", "outcomes", "spaces", "comparisons", "descriptors", "formulas", "recommendation"]
README = [path.name for path in ROOT.glob("README.md") if b"```python" in path.read_bytes()]


@pytest.mark.parametrize("page", [*(f"docs/{name}.md" for name in PAGES), *README])
def test_a_pages_examples_run_in_order(page, tmp_path):
    blocks = re.findall(r"^```python\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8"), re.S | re.M)
    runnable = [block for block in blocks if "import torch" not in block or find_spec("torch")]
    assert runnable
    subprocess.run([sys.executable, "-c", "\n".join(runnable)], cwd=tmp_path, check=True)


def test_the_version_is_the_librarys():
    assert f"\n  VERSION {nninf.__version__}\n" in (ROOT / "CMakeLists.txt").read_text(encoding="utf-8")


def test_importing_loads_no_optional_package():
    program = "import sys, nninf; print(*{'torch', 'optuna', 'pandas'} & sys.modules.keys(), end='')"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == ""


def imported_by(path, package):
    """Every module that the file names, even inside a function or for the type checker alone."""
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (module, *(f"{module}.{alias.name}" for alias in node.names))


def test_the_package_has_no_import_cycle():
    folder, imports = Path(nninf.__file__).parent, {}
    for path in folder.rglob("*.py"):
        package = ".".join(path.parent.relative_to(folder.parent).parts)
        imports[f"{package}.{path.stem}".removesuffix(".__init__")] = set(imported_by(path, package))
    order = list(TopologicalSorter(imports).static_order())  # raises CycleError, which lists the cycle
    assert order.index("nninf._run") < order.index("nninf._optimizer") < order.index("nninf")


@pytest.mark.parametrize("compiler", ["", "absent++", "old++"])
def test_a_missing_compiler_says_what_to_install(compiler, tmp_path):
    (tmp_path / "old++").write_text("#!/bin/sh\necho clang version 14.0.6\n")
    (tmp_path / "old++").chmod(0o755)
    cmake = shutil.which("cmake", path=Path(sys.executable).parent) or shutil.which("cmake")
    command = [cmake, "-P", ROOT / "python/FindCompiler.cmake"]
    environment = {"PATH": str(tmp_path), "CXX": compiler}
    finished = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    assert finished.returncode != 0
    assert "apt install clang-19" in finished.stderr
