"""The release's C++ and C examples, built against today's library by the target `released`."""

import ctypes
import os
import re
import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).parent


def output_of(*command):
    return subprocess.check_output(command, encoding="utf-8", timeout=120)


def numbers(pattern, text):
    return [float(found) for found in re.findall(pattern, text)]


def test_quickstart_finds_the_best_heat():
    printed = output_of("released_examples", "quickstart")
    assert numbers(r"best heat: (\S+)", printed) == [pytest.approx(83, abs=2)]


def test_campaign_improves_over_five_reopenings():
    hazes = numbers(r"day \d: haze (\S+)", output_of("released_examples", "campaign"))
    assert len(hazes) == 5
    assert hazes == sorted(hazes, reverse=True)
    assert hazes[-1] < min(hazes[0], 3)


def test_tour_finds_the_peak_and_what_matters():
    printed = output_of("released_examples", "tour")
    assert numbers(r"(\d+)/40 ", printed) == list(range(1, 41))
    assert "new best" in printed
    assert numbers(r"Best: a yield of (\S+)", printed) == [pytest.approx(94, abs=4)]
    shares = {name: int(share) for name, share in re.findall(r"(\w+) +(\d+)%", printed)}
    assert shares["stirring"] < min(shares["temperature"], shares["catalyst"])
    assert numbers(r"predicted (\S+)", printed) == pytest.approx(numbers(r"truly (\S+)\.", printed), abs=5)


def test_the_c_example_finds_the_best_heat():
    assert numbers(r"best heat: (\S+)", output_of("released_ask_tell")) == [pytest.approx(83, abs=1)]


def signatures(header):
    """Each function's result and parameter types, without the parameters' names."""
    found = re.findall(r"^NNINF_API ([^(]+) (\w+)\(([^)]*)\);", header.read_text("utf-8"), re.MULTILINE)
    return {
        name: (result, [parameter.split()[:-1] for parameter in parameters.split(",")])
        for result, name, parameters in found
    }


@pytest.mark.parametrize(
    ("header", "functions"), [("programs/nninf.h", 40), ("0.2.0/nninf.h", 64), ("0.3.0/nninf.h", 93)]
)
def test_every_c_function_is_still_exported_with_its_types(header, functions):
    released, today = signatures(HERE / header), signatures(HERE.parents[1] / "src/c_api/nninf.h")
    library = ctypes.CDLL(os.environ["NNINF_LIBRARY"])
    assert len(released) == functions
    assert {name: today.get(name) for name in released if hasattr(library, name)} == released
