"""The repository's own checks pass what is right, and fail what is wrong."""

import subprocess
import sys
from pathlib import Path

import pytest

SCRIPTS = Path(__file__).parents[2] / "scripts"
NATIVE = "sample x 0.5\nprediction y 1.0\nestimate m 2.0\nproposal p 3.0\nend\n"


def passes(script, *arguments):
    command = [sys.executable, SCRIPTS / script, *arguments]
    return subprocess.run(command, capture_output=True, check=False).returncode == 0


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("module nninf.influence;\nimport nninf.tensor_autodiff;\nimport :part;", True),
        ("module;\nmodule nninf.surrogate;\nimport nninf.influence;", False),
        ("export module nninf.surrogate:part;\nexport import nninf.strategy;", False),
        ("export module nninf.unlisted;", False),
    ],
)
def test_import_order(tmp_path, source, expected):
    (tmp_path / "modules").mkdir()
    (tmp_path / "modules/unit.cppm").write_text(source)
    assert passes("check_imports.py", tmp_path) == expected


def test_joined_units_keep_their_code_and_its_line_numbers(tmp_path):
    first, second, joined = (tmp_path / name for name in ("first.cpp", "second.cpp", "joined.cpp"))
    first.write_text("module;\n#include <map>\nmodule m;\nimport a;\nint one;")
    second.write_text("module;\n#include <map>\n#include <set>\nmodule m;\nint two;")
    assert passes("join_units.py", joined, first, second)
    head = "module;\n#include <map>\n#include <set>\nmodule m;\nimport a;"
    code = f'#line 1 "{first}"\n\n\n\n\nint one;\n#line 1 "{second}"\n\n\n\n\nint two;'
    assert joined.read_text() == f"{head}\n{code}"


@pytest.mark.parametrize(
    ("wasm", "expected"),
    [
        (NATIVE.replace("1.0", "1.0000000001"), True),
        (NATIVE.replace("1.0", "1.00000001"), False),
        (NATIVE.replace("1.0", "nan"), False),
        (NATIVE.replace("0.5", "0.5000000000000001"), False),
        (NATIVE.replace("2.0", "2.0000001"), True),
        (NATIVE.replace("2.0", "2.00001"), False),
        (NATIVE.replace("3.0", "3.0001"), True),
        (NATIVE.replace("3.0", "3.01"), False),
        (NATIVE.replace("x", "z"), False),
        ("", False),
    ],
)
def test_target_comparison(tmp_path, wasm, expected):
    (tmp_path / "native").write_text(NATIVE)
    (tmp_path / "wasm").write_text(wasm)
    assert passes("compare_targets.py", tmp_path / "native", tmp_path / "wasm") == expected
