"""Booleans, conditional parameters, and rules that forbid settings."""

import json
import re
from pathlib import Path

import pytest

DEGAS = {"name": "degas", "type": "boolean"}
MINUTES = {"name": "minutes", "type": "integer", "low": 5, "high": 60, "when": {"degas": [True]}}


def effect(name):
    """The plot of y against a parameter in page.html, with its caption."""
    plot = rf'aria-label="y against {name}">.*?</svg>\n(?:<figcaption>.*?</figcaption>)?'
    return re.search(plot, Path("page.html").read_text("utf-8"))[0]


def model_lines(plot):
    """Each as its points, in pixels from the top left."""
    lines = re.findall(r'class="model" points="(.*?)"', plot)
    return [[tuple(map(float, point.split(","))) for point in line.split()] for line in lines]


def test_a_program_gets_words_for_booleans_and_nothing_for_what_is_inactive(nninf):
    space = nninf.space(DEGAS, MINUTES)
    script = 'for word; do echo "$word"; done > words{trial}; m={minutes}; echo ${m:-0}'
    words = ["{degas}", "{minutes}", "--minutes={minutes}", "M={minutes}", "{minutes}s", "a b={minutes}"]
    done = nninf("run", space, "--budget", 6, "--", "sh", "-c", script, "-", *words)
    assert {row["degas"] for row in done.rows} == {"true", "false"}
    for trial, row in enumerate(done.rows):
        m = row["minutes"]
        active = ["true", m, f"--minutes={m}", f"M={m}", f"{m}s", f"a b={m}"]
        got = Path(f"words{trial}").read_text().splitlines()
        assert got == (active if row["degas"] == "true" else ["false", "", "s", "a b="])
        assert (m == "") == (row["degas"] == "false")
    assert done.stderr.endswith("\n  degas = false\n")


def test_a_study_spells_values_as_declared_and_a_program_gets_them_as_before(nninf):
    space = nninf.space(nninf.choice("c", "sqrt", 1, 2.0), DEGAS)
    script = "echo {c} >> seen; echo 1"
    nninf("run", space, "--budget", 6, "--study", "study.jsonl", "--", "sh", "-c", script)
    stored = {json.dumps(list(trial["params"].values())) for trial in nninf.trials("told")}
    assert stored == {f"[{c}, {degas}]" for c in ('"sqrt"', "1", "2.0") for degas in ("true", "false")}
    assert set(Path("seen").read_text().split()) == {"sqrt", "1", "2"}


def test_a_front_has_blank_cells(nninf):
    space = nninf.space(DEGAS, MINUTES, objectives=[{"name": "y"}, {"name": "z"}])
    text = nninf("report", space, "-", stdin="degas,minutes,y,z\nno,,1,2\nyes,30,2,1\n").stdout
    assert re.findall(r"line \d +\d +\d +(.*)", text) == ["false", "true   30"]


def test_a_conditional_parameter_is_sliced_where_it_is_active(nninf):
    rows = [{"degas": "true", "minutes": m, "y": 5 + (m - 30) ** 2 / 100} for m in range(5, 61, 5)]
    rows.append({"degas": "false", "minutes": "", "y": 1})
    text = nninf("report", nninf.space(DEGAS, MINUTES), nninf.table(rows), "--html", "page.html").stdout
    assert re.search(r"Best settings\n.*\n  degas  false\n\n", text)
    assert re.search(r"minutes +\d+% +#* +only when degas is true", text)

    plot = effect("minutes")
    assert "only when degas is true. The others are as on line 7." in plot
    assert plot.count("<circle") == 12
    (line,) = model_lines(plot)
    lowest = max(range(len(line)), key=lambda i: line[i][1])
    assert 5 + lowest == pytest.approx(30, abs=3)

    plot = effect("degas")
    assert re.findall(r">(true|false)<", plot) == ["false", "true"]
    off, on = model_lines(plot)
    assert off[0][1] > on[0][1]


def test_a_branch_with_no_result_has_no_line(nninf):
    space = nninf.space(nninf.real("x"), DEGAS, MINUTES)
    rows = [{"x": i / 7, "degas": "false", "minutes": "", "y": i} for i in range(8)]
    nninf("report", space, nninf.table(rows), "--html", "page.html")
    assert "No result has it yet" in effect("minutes")
    assert model_lines(effect("minutes")) == []
    assert len(model_lines(effect("degas"))) == 2


def test_no_line_is_drawn_at_a_forbidden_combination(nninf):
    rule = {"forbid": {"c": ["q"], "degas": [True]}}
    space = nninf.space(nninf.choice("c", "p", "q", "r"), DEGAS, constraints=[rule])
    results = "c,degas,y\np,true,1\nr,true,2\np,false,3\nq,false,4\nr,false,5\n"
    nninf("report", space, "-", "--html", "page.html", stdin=results)
    assert len(model_lines(effect("c"))) == 2
    assert "A constraint rules out" in effect("c")
    assert "rules out" not in effect("degas")


def test_an_ingredient_that_the_best_has_no_room_for_is_sliced_elsewhere(nninf):
    space = nninf.space(*map(nninf.real, "ab"), constraints=[{"at_most": 1, "nonzero": ["a", "b"]}])
    rows = [{"a": x, "b": 0, "y": -2 * x} for x in (1, 0.6, 0.3)]
    rows += [{"a": 0, "b": x, "y": -x} for x in (1, 0.6, 0.3)]
    nninf("report", space, nninf.table(rows), "--html", "page.html")
    assert "figcaption" not in effect("a")
    assert "The others are as on line 5." in effect("b")
    assert len(model_lines(effect("b"))[0]) == 61
