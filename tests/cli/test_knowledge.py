import json
import random
from pathlib import Path

import pytest

SCALE = {
    "name": "scale",
    "type": "choice",
    "values": ["well", "flask"],
    "role": "fidelity",
    "target": "flask",
    "costs": [0.1, 1],
}


def runs(count, seed=0, unit=1, **more):
    draw = random.Random(seed)
    points = [(round(draw.uniform(40, 120), 1), round(draw.uniform(1, 24), 1)) for _ in range(count)]
    return [
        {"temp": t, "hours": h, **more, "y": round(unit * (90 - (t - 95) ** 2 / 60 - (h - 8) ** 2 / 9), 3)}
        for t, h in points
    ]


@pytest.fixture
def space(nninf):
    return nninf.space(nninf.real("temp", 40, 120), nninf.real("hours", 1, 24), goal="maximize")


def is_near_the_best(row):
    return abs(float(row["temp"]) - 95) < 8 and abs(float(row["hours"]) - 8) < 3


def test_why_names_the_campaigns_and_their_lines(nninf, space):
    nninf.table(runs(30, 1), "a.csv")
    nninf.table([{"temp": row["temp"], "y": row["y"]} for row in runs(40, 2, unit=0.01)], "b.csv")
    done = nninf("suggest", space, "--pretrain", "a.csv", "--pretrain", "b.csv", "--why")
    assert is_near_the_best(done.rows[0])
    assert ".csv line " in done.rows[0]["influenced by"]
    assert 'b.csv: it has no column for "hours"' in done.stderr
    assert "assumed" in done.stderr
    results = nninf.table(runs(8, 3))
    listed = nninf("report", space, results, "--pretrain", "a.csv", "b.csv", "--html", "page.html").stdout
    assert "a good guide" in next(line for line in listed.splitlines() if "a.csv" in line)
    assert "b.csv" in Path("page.html").read_text("utf-8")
    assert "8 results" in nninf("report", "--pretrain", "a.csv", space, results).stdout


def test_a_label_never_tried_borrows_from_the_others(nninf):
    table = nninf.table(runs(20, 1, substrate="S1") + runs(20, 2, unit=0.1, substrate="S2"))
    done = nninf("suggest", table, "--maximize", "y", "--fix", "substrate=new", "--why")
    assert done.rows[0]["substrate"] == "new"
    assert is_near_the_best(done.rows[0])
    assert "substrate S2" in done.stderr


def on_two_plates():
    """The best run is on the plate that reads 30 low."""
    low = [*runs(14, 2, plate="P2"), {"temp": 95, "hours": 8, "plate": "P2", "y": 90}]
    return runs(15, 1, plate="P1") + [row | {"y": row["y"] - 30} for row in low]


def test_a_plate_is_found_taken_out_and_never_chosen(nninf, space):
    table = nninf.table(on_two_plates())
    assert json.loads(nninf("init", table, "--maximize", "y").stdout)["parameters"][-1]["role"] == "block"
    for words in ([table, "--maximize", "y"], [space, table, "--block", "plate"]):
        report = nninf("report", *words).stdout
        assert "y = 60, on line 31" in report
        assert "reads 15 high" in report
        assert "plate" not in report.split("Top runs")[0].split("Best settings")[1]
        assert "plate" not in nninf("suggest", *words).rows[0]
    nninf("suggest", table, "--maximize", "y", "--append")
    assert (
        nninf("suggest", table, "--maximize", "y", "--fix", "plate=P3", "--append").rows[0]["plate"] == "P3"
    )
    assert [row[2] for row in nninf.read(table, "--maximize", "y")[0][-2:]] == ["", "P3"]


def test_a_plate_that_holds_one_level_of_a_setting_is_no_block(nninf):
    table = nninf.table(
        [row | {"solvent": "THF" if row["plate"] == "P1" else "DMF"} for row in on_two_plates()]
    )
    assert "block" not in nninf("init", table, "--maximize", "y").stdout


def test_a_guess_is_the_first_suggestion(nninf, space):
    assert nninf("suggest", space, "--guess", "temp=80").rows[0]["temp"] == "80"
    assert (
        "130, but must be from 40 to 120" in nninf("suggest", space, "--guess", "temp=130", status=1).stderr
    )
    assert "at least 4" in nninf("suggest", space, "-n", 4, "--remaining", 3, status=1).stderr


def test_run_takes_its_budget_in_cost_and_the_report_counts_only_the_target(nninf):
    space = nninf.space(nninf.real("x"), nninf.real("z"), SCALE)
    program = ["--", "awk", 'BEGIN { print ({x} - 0.3) ^ 2 + ({z} - 0.6) ^ 2 - ("{scale}" == "well") }']
    done = nninf("run", space, "--budget", 7.5, "--study", "study.jsonl", *program)
    scales = [row["scale"] for row in done.rows]
    assert 6.5 < scales.count("flask") + scales.count("well") / 10 <= 7.5
    assert "scale = flask" in done.stderr
    assert nninf("run", "--study", "study.jsonl", "--budget", 7.5, *program).stdout == done.stdout
    report = nninf("report", "--study", "study.jsonl", "--html", "page.html").stdout
    assert f"{scales.count('flask')} results at the target fidelity" in report
    assert "y = -" not in report
    candidates = nninf.table([{"x": 0.1, "z": 0.2}], "candidates.csv")
    assert nninf("suggest", "--study", "study.jsonl", "--candidates", candidates, "--why").rows[0]["scale"]
    assert "none is the best" in nninf("run", space, "--budget", 0.5, "--fix", "scale=well", *program).stderr
