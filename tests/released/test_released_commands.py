"""The commands of the release's README and command-line manual, in its bakery."""

import csv
import io
import re
import runpy
import shutil
import statistics
import subprocess
from pathlib import Path

import pytest

BREAD = Path(__file__).parent / "bread"
SETTINGS = ["flour", "water", "yeast", "hours", "oven"]
bake = runpy.run_path(str(BREAD / "bake.py"))["volume"]


@pytest.fixture(autouse=True)
def bakery(tmp_path):
    shutil.copytree(BREAD, tmp_path, dirs_exist_ok=True)


def shell(command):
    return subprocess.check_output(["sh", "-ec", command], encoding="utf-8", timeout=120)


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def loaves(text):
    """The settings in each row of a table, which must all be in the space."""
    found = [(row["flour"], *(float(row[name]) for name in SETTINGS[1:])) for row in rows(text)]
    for flour, water, yeast, hours, oven in found:
        assert flour in {"wheat", "spelt", "rye"}
        assert water in range(55, 86)
        assert 0.1 <= yeast <= 3
        assert 2 * hours in range(2, 25)
        assert oven in {190, 210, 230, 250}
        assert 3 * yeast + hours <= 14 + 1e-9
    return found


def test_suggest_proposes_better_loaves_than_the_tables_usual():
    printed = shell("nninf suggest space.json results.csv -n 4")
    suggested, past = loaves(printed), loaves(Path("results.csv").read_text("utf-8"))
    assert printed.splitlines()[0] == ",".join(SETTINGS)
    assert len(set(suggested)) == 4
    assert max(bake(*loaf) for loaf in suggested) > statistics.median(bake(*loaf) for loaf in past) + 100


def test_suggest_chooses_among_candidates():
    shell("nninf suggest space.json -n 20 --seed 1 > pool.csv")
    chosen = set(loaves(shell("nninf suggest space.json results.csv --candidates pool.csv -n 2")))
    pool = set(loaves(Path("pool.csv").read_text("utf-8")))
    assert (len(chosen), len(pool)) == (2, 20)
    assert chosen < pool


def test_report_names_a_good_loaf_and_writes_a_page():
    printed = shell("nninf report space.json results.csv --html report.html")
    assert "22 results, 1 failed, 1 pending" in printed
    assert int(re.search(r"volume = (\d+)", printed)[1]) > 1400
    shares = dict(re.findall(r"^ +([a-z]+) +(\d+)%", printed, re.MULTILINE))
    assert shares.keys() == set(SETTINGS)
    assert sum(map(int, shares.values())) == pytest.approx(100, abs=3)
    assert "<svg" in Path("report.html").read_text("utf-8")


def test_run_fills_a_study_that_the_other_commands_read():
    shell(
        "nninf run space.json --budget 20 --jobs 2 --timeout 60 --study bread.jsonl"
        " -- ./bake.py {flour} {water} {yeast} {hours} {oven} > baked.csv"
    )
    baked = Path("baked.csv").read_text("utf-8")
    assert len(rows(baked)) == 20
    # The bakery's noise has a deviation of 15, so the difference of two loaves has one of 21.
    volumes = [float(row["volume"]) for row in rows(baked)]
    assert volumes == pytest.approx([bake(*loaf) for loaf in loaves(baked)], abs=150)

    assert len(loaves(shell("nninf suggest --study bread.jsonl"))) == 1
    assert "20 results" in shell("nninf report --study bread.jsonl --csv earlier.csv")
    assert sorted(loaves(Path("earlier.csv").read_text("utf-8"))) == sorted(loaves(baked))
    assert len(set(loaves(shell("nninf suggest space.json --pretrain earlier.csv -n 2")))) == 2
