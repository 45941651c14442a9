"""The repository's own checks pass what is right, and fail what is wrong."""

import runpy
import subprocess
import sys
from pathlib import Path

import pytest

SCRIPTS = Path(__file__).parents[2] / "scripts"
NATIVE = "sample x 0.5\nprediction y 1.0\nend\n"


def passes(script, *arguments):
    command = [sys.executable, SCRIPTS / script, *arguments]
    return subprocess.run(command, capture_output=True, check=False).returncode == 0


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("module nninf.influence;\nimport nninf.tensor_autodiff;\nimport :part;", True),
        ("module;\nmodule nninf.surrogate;\nimport nninf.influence;", False),
        ("export module nninf.surrogate:part;\nexport import nninf.space;", False),
        ("export module nninf.unlisted;", False),
    ],
)
def test_import_order(tmp_path, source, expected):
    (tmp_path / "modules").mkdir()
    (tmp_path / "modules/unit.cppm").write_text(source)
    assert passes("check_imports.py", tmp_path) == expected


def test_units_joined_for_clang_tidy_keep_all_their_code():
    joined = runpy.run_path(SCRIPTS / "tidy.py")["joined"]
    first = "module;\n#include <map>\nmodule m;\nimport a;\nint one;"
    second = 'module;\n#include "own.hpp"\n#include <map>\n#include <set>\nmodule m;\nint two;'
    expected = (
        'module; #include <map> #include <set> #include "own.hpp" module m; import a; int one; int two;'
    )
    assert joined([first, second]).split() == expected.split()


@pytest.mark.parametrize(
    ("wasm", "expected"),
    [
        (NATIVE.replace("1.0", "1.0000000001"), True),
        (NATIVE.replace("1.0", "1.00000001"), False),
        (NATIVE.replace("1.0", "nan"), False),
        (NATIVE.replace("0.5", "0.5000000000000001"), False),
        (NATIVE.replace("x", "z"), False),
        ("", False),
    ],
)
def test_target_comparison(tmp_path, wasm, expected):
    (tmp_path / "native").write_text(NATIVE)
    (tmp_path / "wasm").write_text(wasm)
    assert passes("compare_targets.py", tmp_path / "native", tmp_path / "wasm") == expected
