"""A table or a study that began in another space, and run --from."""

import re
from pathlib import Path

import pytest

STUDY = ["--study", "study.jsonl"]
ECHO = ["--", "echo", "{x}"]


@pytest.fixture
def narrowed(nninf):
    """Once t went from 20 to 120, and there was a label "old", which did best. Only they show the peak."""
    rows = [{"t": t, "c": "new", "y": -((t - 88) ** 2) / 100} for t in (20, 35, 50, 60, 72, 105, 120)]
    rows.append({"t": 75, "c": "old", "y": 1})
    return nninf.space(nninf.real("t", 70, 95), nninf.choice("c", "new"), goal="maximize"), rows


def test_rows_outside_teach_and_are_told_of_once(nninf, narrowed):
    space, rows = narrowed
    done = nninf("suggest", space, nninf.table(rows[:-1]))
    assert float(done.rows[0]["t"]) == pytest.approx(88, abs=3)
    assert done.stderr == (
        'warning: results.csv: line 2: "t" is 20, outside the range 70 to 95; '
        "it still teaches, but cannot be the best (likewise lines 3, 4, 5, 7, 8)\nMaximising y\n"
    )


def test_a_slip_of_units_is_not_crowded_out(nninf, narrowed):
    space, rows = narrowed
    rows += [{"t": 80, "c": f"gone{i}", "y": 0} for i in range(6)]
    rows += [{"t": 20 + i / 100, "c": "new", "y": ""} for i in range(1100)]
    rows += [{"t": t, "c": "new", "y": ""} for t in (900, 850)]
    warnings = nninf("report", space, nninf.table(rows)).stderr
    assert re.findall(r"line (\d+): .*slip of units for (\d+)", warnings) == [("1116", "90"), ("1117", "85")]
    assert warnings.count("warning: ") == 8


def test_a_label_that_differs_only_in_punctuation_is_refused(nninf, narrowed):
    done = nninf("suggest", narrowed[0], "-", stdin="t,c,y\n80,n-ew,1\n", status=1)
    assert 'line 2: "c" is "n-ew", but must be one of its labels; did you mean "new"?' in done.stderr


def test_candidates_outside_are_passed_over(nninf, narrowed):
    suggest = ["suggest", narrowed[0], "--candidates", "-", "-n", 3]
    done = nninf(*suggest, stdin="t,c\n20,new\n80,old\n80,new\n66,new\n")
    assert done.stdout == "t,c\n80,new\n"
    assert re.findall(r"line (\d): .*passed over(.*)", done.stderr) == [
        ("2", " (likewise line 5)"),
        ("3", ""),
    ]
    assert "no candidate in the space" in nninf(*suggest, stdin="t,c\n20,new\n", status=1).stderr


def test_the_report_marks_rows_outside_and_keeps_its_axes(nninf, narrowed):
    space, rows = narrowed
    rows.append({"t": 85000, "c": "new", "y": -5})
    text = nninf("report", space, nninf.table(rows), "--html", "page.html").stdout
    assert "9 results (8 outside the space)" in text
    assert "y = -2.56, on line 6." in text
    assert re.search(r'line 9 +"c" is "old"', text)
    page = Path("page.html").read_text("utf-8")
    plot = re.search(r'aria-label="y against t">.*?</figure>', page, re.DOTALL)[0]
    assert plot.count("l4 4l-4 4") == 8
    assert ">120<" in plot
    assert "drawn at the edge" in plot
    assert ">(old)<" in page


def test_a_report_with_every_row_outside(nninf, narrowed):
    space, rows = narrowed
    del rows[4]
    text = nninf("report", space, nninf.table(rows), "--html", "page.html").stdout
    assert "it lies outside the space" in text
    assert "as the space allows" in Path("page.html").read_text("utf-8")


def test_rows_are_taken_once_and_count_toward_the_budget(nninf, space):
    Path("old.csv").write_text("x,y\n0.5,0.5\n0.5,0.5\n3,-1\n0.9,failed\n0.7,\n")
    run = ["run", space, *STUDY, "--from", "old.csv", "--budget", 6, *ECHO]
    first = nninf(*run)
    assert first.stdout.startswith("x,y\n0.5,0.5\n0.5,0.5\n3,-1\n0.9,failed\n")
    assert len(first.rows) == 6
    assert "line 6: it has no result yet" in first.stderr
    assert "which leaves 2 to run" in first.stderr
    assert "best y: -1" not in first.stderr
    before = Path("study.jsonl").read_bytes()
    assert nninf(*run).stdout == first.stdout
    assert Path("study.jsonl").read_bytes() == before

    Path("old.csv").write_text("x,y\n0.7,0.7\n0.5,0.5\n0.5,0.6\n")
    grown = nninf(*run)
    assert grown.stdout == first.stdout + "0.7,0.7\n0.5,0.6\n"
    assert "line 4: trial 1 has the same settings but another result" in grown.stderr


def test_a_retried_failure_is_not_taken_again(nninf, space):
    Path("old.csv").write_text("x,y\n0.5,failed\n3,failed\n")
    run = ["run", space, *STUDY, "--from", "old.csv", "--budget", 2, "--retry-failed", *ECHO]
    assert [nninf(*run).stdout for _ in range(2)] == ["x,y\n3,failed\n0.5,0.5\n"] * 2


def test_a_partial_row_that_is_filled_in_completes_its_trial(nninf):
    space = nninf.space(nninf.real("x"), objectives=[{"name": "y"}, {"name": "z"}])
    run = ["run", space, *STUDY, "--from", "-", "--budget", 1, *ECHO]
    nninf(*run, stdin="x,y,z\n0.5,1,\n")
    assert nninf(*run, stdin="x,y,z\n0.5,1,2\n").stdout == "x,y,z\n0.5,1,2\n"


def test_earlier_rows_do_not_vouch_for_the_program(nninf, space):
    Path("old.csv").write_text("x,y\n0.5,0.5\n0.9,failed\n")
    done = nninf("run", space, *STUDY, "--from", "old.csv", "--budget", 20, "--", "false", "{x}", status=1)
    assert "stopped after 5 failures and no result" in done.stderr
    assert [trial["params"]["x"] for trial in nninf.trials("added")] == [0.5, 0.9]


def test_a_study_changes_its_space_only_when_told_to(nninf):
    space = nninf.space(nninf.real("x"), nninf.real("gone"))
    nninf("run", space, *STUDY, "--budget", 6, *ECHO)
    before = Path("study.jsonl").read_bytes()
    nninf.space(nninf.real("x", 2, 3), {"name": "stir", "type": "boolean"})
    run = ["run", space, *STUDY, "--budget", 8]
    change = ["--change-space", "--so-far", "stir=no"]
    for command in ([*run, *ECHO], ["suggest", space, *STUDY], ["report", space, *STUDY]):
        refusal = nninf(*command, status=1).stderr
        assert '"x" differs, "stir" is new, "gone" is dropped' in refusal
        assert "--change-space --so-far stir=VALUE" in refusal
    assert "--so-far" in nninf(*run, "--change-space", *ECHO, status=1).stderr
    assert "--fix" in nninf(*run, *change, "--fix", "x=9", *ECHO, status=1).stderr
    assert float(nninf("suggest", space, *STUDY, *change).rows[0]["x"]) >= 2
    assert Path("study.jsonl").read_bytes() == before

    done = nninf(*run, *change, "--target", 1, *ECHO)
    assert "study.jsonl goes on in the space of space.json" in done.stderr
    assert [row["stir"] for row in done.rows[:6]] == ["false"] * 6
    assert [float(row["x"]) >= 2 for row in done.rows] == [False] * 6 + [True] * 2
    assert re.search(r"best y: 2", done.stderr)
    assert nninf(*run, *change, *ECHO).stdout == nninf(*run, *ECHO).stdout == done.stdout
    assert list(nninf("suggest", *STUDY).rows[0]) == ["x", "stir"]
    text = nninf("report", *STUDY, "--html", "page.html", "--csv", "out.csv").stdout
    assert "8 results (6 outside the space)" in text
    assert "gone" not in text
    assert Path("out.csv").read_text() == done.stdout

    nninf.space(nninf.real("x"), nninf.real("gone"))
    assert "--change-space" in nninf(*run, *ECHO, status=1).stderr


def test_an_interrupted_trial_outside_the_new_space_is_not_run(nninf, space):
    nninf("run", space, *STUDY, "--budget", 1, "--", "sh", "-c", "kill $PPID; sleep 9", "{x}", status=143)
    assert len(nninf.trials("asked")) == 1
    nninf.space(nninf.real("x", 2, 3))
    (row,) = nninf("run", space, *STUDY, "--budget", 1, "--change-space", *ECHO).rows
    assert float(row["x"]) >= 2


def test_a_study_with_pretraining_resumes_after_a_change(nninf, space):
    earlier = nninf.table([{"x": i / 19, "y": (i / 19 - 0.3) ** 2} for i in range(20)])
    nninf("run", space, *STUDY, "--budget", 1, "--pretrain", earlier, *ECHO)
    nninf.space(nninf.real("x"), nninf.real("z"))
    nninf("run", space, *STUDY, "--budget", 2, "--change-space", "--so-far", "z=0", *ECHO)
    assert len(nninf("run", space, *STUDY, "--budget", 3, *ECHO).rows) == 3
