import re
from pathlib import Path

import pytest


def test_a_seed_fixes_distinct_suggestions(nninf):
    space = nninf.space(nninf.real("a"), nninf.real("b", step=0.1))
    first = nninf("suggest", space, "-n", 4, "--seed", 7)
    assert first.stdout.startswith("a,b\n")
    assert len({row["a"] for row in first.rows}) == 4
    assert all(len(row["b"]) <= 3 for row in first.rows)
    assert nninf("suggest", space, "-n", 4, "--seed", 7).stdout == first.stdout
    assert nninf("suggest", space, "-n", 4, "--seed", 8).stdout != first.stdout


def test_finished_failed_and_pending_rows_are_not_suggested_again(nninf):
    space = nninf.space(nninf.choice("c", "p", "q", "r", "s"))
    results = "c,y\np,1\nq,failed\nr,\n"
    last = nninf("suggest", space, "-", "-n", 3, stdin=results)
    assert last.stdout == "c\ns\n"
    assert "only 1 experiment left" in last.stderr
    assert "exhausted" in nninf("suggest", space, "-", stdin=results + "s,2\n", status=1).stderr


def test_candidates_come_back_exactly_and_follow_the_results(nninf):
    space = nninf.space(nninf.real("x"), goal="maximize")
    results = nninf.table([{"x": i / 20, "y": -((i / 20 - 0.72) ** 2)} for i in range(21)])
    pool = nninf.table([{"x": x} for x in (0.01, 0.7, 0.7212345678901234, 0.33)], "pool.csv")
    assert nninf("suggest", space, results, "--candidates", pool).stdout == "x\n0.7212345678901234\n"


def test_an_optimum_on_the_bounds_stays_in_range_through_print_and_read_back(nninf):
    space = nninf.space(nninf.real("rate", 1e-4, 0.2, log=True), nninf.real("x", 0, 0.32121))
    rows = []
    for _ in range(8):
        done = nninf("suggest", space, *([nninf.table(rows)] if rows else []), "-n", 3)
        assert done.stderr == "Minimising y\n"
        rows += [{**row, "y": -float(row["rate"]) - float(row["x"])} for row in done.rows]
    assert all(1e-4 <= float(row["rate"]) <= 0.2 and 0 <= float(row["x"]) <= 0.32121 for row in rows)
    assert max(float(row["rate"]) for row in rows) == 0.2
    assert max(float(row["x"]) for row in rows) == 0.32121


def test_blends_sum_to_their_total_and_a_near_miss_still_counts(nninf):
    total = {"terms": {"a": 1, "b": 1, "c": 1}, "op": "==", "value": 100}
    space = nninf.space(*(nninf.real(name, 0, 100) for name in "abc"), constraints=[total])
    rows = [{"a": a, "b": b, "c": 100 - a - b, "y": a * b} for a in (0, 15, 30, 45) for b in (5, 25, 50)]
    done = nninf("suggest", space, nninf.table([{"a": 50, "b": 50.1, "c": 0, "y": 1}, *rows]), "-n", 4)
    assert "results.csv: line 2: constraint 1 sums to 100.1" in done.stderr
    assert [sum(map(float, row.values())) for row in done.rows] == pytest.approx([100] * 4, abs=1e-9)


def test_meant_repeats_are_named_beside_the_table(nninf):
    space = nninf.space(nninf.choice("c", "p", "q", "r"), objectives=[{"name": "y", "noisy": True}])
    done = nninf("suggest", space, "-", "-n", 5, stdin="c,y\np,1\n")
    labels = ["p", *(row.pop("c") for row in done.rows)]
    repeats = [row for row, label in enumerate(labels) if label in labels[:row]]
    assert re.findall(r"suggestions (.*) are meant as repeats", done.stderr) == [", ".join(map(str, repeats))]
    assert done.rows == [{}] * 5


def test_the_help_lists_the_methods_that_the_library_has(nninf, space):
    refusal = nninf("suggest", space, "--method", "magic", status=1).stderr
    default, *others, last = re.findall(r'"(.*?)"', refusal.partition("one of")[2])
    listed = " ".join(nninf("suggest", "--help").stdout.split())
    assert f"{default} (default), {', '.join(others)} or {last}" in listed


def test_a_european_sheet_gives_the_same_suggestions(nninf):
    space = nninf.space(nninf.real("x"))
    clean = "x,y\n" + "".join(f"{i / 16},{(i - 5) ** 2 / 8}\n" for i in range(16))
    sheet = "Versuch 3\n\n" + clean.upper().replace(",", ";").replace(".", ",")
    Path("sheet.csv").write_text(sheet, encoding="utf-16", newline="\r\n")
    assert nninf("suggest", space, "sheet.csv").stdout == nninf("suggest", space, "-", stdin=clean).stdout


def test_a_study_is_read_and_left_as_it_was(nninf):
    space = nninf.space(nninf.choice("c", 1, 2, 3))
    ran = nninf("run", space, "--budget", 2, "--study", "study.jsonl", "--", "echo", "{c}")
    before = Path("study.jsonl").read_bytes()
    suggested = nninf("suggest", "--study", "study.jsonl")
    assert {row["c"] for row in ran.rows + suggested.rows} == {"1", "2", "3"}
    assert Path("study.jsonl").read_bytes() == before
    assert "--study" in nninf("suggest", "study.jsonl", status=1).stderr


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (["absent.json"], 1, "cannot read absent.json"),
        (["space.json", "results.csv"], 1, 'results.csv: line 1: the header is missing the column "y"'),
        (["space.json", "--method", "magic"], 1, '"magic"'),
        (["space.json", "--seed", "-1"], 1, '--seed is "-1"'),
        (["space.json", "--network", "layers.json"], 1, "needs --weights"),
        (["space.json", "-n", "0"], 2, "from 1 to 10000"),
        (["space.json", "-n", "1.5"], 2, "whole number"),
        ([], 2, "SPACE"),
    ],
)
def test_bad_input_is_named_and_nothing_is_printed(nninf, words, status, message):
    nninf.space(nninf.real("x"))
    nninf.table([{"x": 1, "z": 2}])
    done = nninf("suggest", *words, status=status)
    assert message in done.stderr
    assert done.stdout == ""
