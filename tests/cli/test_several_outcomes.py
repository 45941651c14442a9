"""Several objectives, targets and outcome constraints, in each command."""

import html
import re
from pathlib import Path

import pytest

LIMIT = [{"name": "c", "op": "<=", "value": 0.5}]
TWO = [{"name": "a", "goal": "maximize"}, {"name": "b", "threshold": 0.9}]
TRADE = [
    "awk",
    "-v",
    "x={x}",
    "-v",
    "z={z}",
    'BEGIN { printf "a=%.17g b=%.17g c=%.17g", x, x * x + z, x - z }',
]


@pytest.fixture
def trade(nninf):
    return nninf.space(nninf.real("x"), nninf.real("z"), objectives=TWO, outcome_constraints=LIMIT)


def rows_of_trade(count=24):
    points = [(i / count, i * 0.618 % 1) for i in range(count)]
    return [{"x": x, "z": z, "a": x, "b": x * x + z, "c": x - z} for x, z in points]


def front_of(rows):
    """Positions, by brute force."""
    whole = {i: [float(row[k]) for k in "abc"] for i, row in enumerate(rows) if "" not in row.values()}
    feasible = {i: (-a, b) for i, (a, b, c) in whole.items() if c <= 0.5}
    return {
        i
        for i, p in feasible.items()
        if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in feasible.values())
    }


def numbers(pattern, text):
    return {int(number) for number in re.findall(pattern, text)}


def page(nninf, *words):
    """The text, and the page's plots."""
    text = nninf("report", *words, "--html", "page.html").stdout
    return text, re.findall("<svg.*?</svg>", Path("page.html").read_text("utf-8"))


def marked(style, plot):
    return numbers(f'class="{style}"[^>]*><title>line (\\d+)', plot)


def test_a_run_ends_with_the_front_and_resumes_alike(nninf, trade):
    done = nninf("run", trade, "--budget", 14, "--", *TRADE)
    front = front_of(done.rows)
    assert numbers(r"\n  trial (\d+)", done.stderr) == front
    assert f"14/14  {len(front)} on the front" in done.stderr
    nninf("run", trade, "--budget", 9, "--study", "study.jsonl", "--", *TRADE)
    assert nninf("run", trade, "--budget", 14, "--study", "study.jsonl", "--", *TRADE).stdout == done.stdout
    assert list(nninf("suggest", "--study", "study.jsonl").rows[0]) == ["x", "z"]


def test_an_outage_and_retries(nninf, trade):
    def run(script, *words, status=0):
        study = ["--study", "study.jsonl", "--method", "random"]
        return nninf("run", trade, *study, *words, "--", "sh", "-c", script, "{x}", "{z}", status=status)

    run("case {trial} in 1) exit 1;; 2) echo a=1 b=nan c=0;; *) echo a={x} b={z} c=0;; esac", "--budget", 5)
    retried = run("echo a={x} b={z} c=0", "--budget", 5, "--retry-failed")
    assert [(row["a"], row["b"]) for row in retried.rows if "failed" in row.values()] == [("1", "failed")]
    assert len(retried.rows) == 5
    assert "looks like an outage" in run("exit 1", "--budget", 30, status=1).stderr
    assert nninf.trials("failed") == []


@pytest.mark.parametrize(("aim", "target"), [({}, 4), ({"goal": "target", "target": 3.5}, 3)])
def test_a_target_needs_a_feasible_result(nninf, aim, target):
    space = nninf.space(nninf.real("x"), objectives=[{"name": "y", **aim}], outcome_constraints=LIMIT)
    script = "case {trial} in 0) echo y=3.5 c=1;; 1) echo y=3.5;; 2) echo y=5 c=0;; *) echo y=4 c=0;; esac"
    done = nninf("run", space, "--budget", 9, "--target", target, "--", "sh", "-c", script, "{x}")
    assert len(done.rows) == 4
    assert "1/9  none feasible" in done.stderr
    assert "3/9  best 5" in done.stderr
    assert "is reached\nbest y: 4 (trial 3)\n  c: 0\n" in done.stderr


def test_a_target_for_one_objective_is_refused(nninf, trade):
    words = ["--budget", 1, "--target", 1, "--study", "study.jsonl", "--", *TRADE]
    assert "--target is 1, but it needs a space with one" in nninf("run", trade, *words, status=1).stderr
    assert not Path("study.jsonl").exists()


def test_suggest_takes_blank_cells_and_candidates_and_names_a_suspects_outcome(nninf, trade):
    rows = rows_of_trade()
    rows[3]["a"] = rows[4]["c"] = ""
    rows[8]["b"] = 500
    pool = [{"x": 0.01, "z": 0.99}, {"x": 0.3, "z": 0}, {"x": 1, "z": 0.1}]
    done = nninf("suggest", trade, nninf.table(rows), "--candidates", nninf.table(pool, "pool.csv"))
    assert done.rows == [{"x": "0.3", "z": "0"}]  # the others are dominated, or infeasible
    assert re.findall(r"line (\d+): (\w) is", done.stderr) == [("10", "b")]


def test_none_is_feasible(nninf, trade):
    results = nninf.table([{**row, "c": 2 + (i - 3) ** 2} for i, row in enumerate(rows_of_trade(7))])
    shortfall = '"c" is 2, but must be <= 0.5'
    assert f"line 5 comes nearest: {shortfall}" in nninf("suggest", trade, results).stderr
    text, plots = page(nninf, trade, results)
    assert f"No result is feasible yet. The nearest is on line 5: {shortfall}" in text
    assert re.search(r"line 5 +c +at most 0.5 +2 +-1.5", text)
    assert marked("nearest", plots[0]) == {5}


def test_the_report_shows_the_front_the_margins_and_each_model(nninf, trade):
    rows = rows_of_trade()
    rows[2]["c"] = rows[4]["b"] = ""
    text, plots = page(nninf, trade, nninf.table(rows))
    lines = {i + 2 for i in front_of(rows)}
    campaign, *outcomes = text.split("\n== ")
    front, margins, *_ = campaign[campaign.index("The front") :].split("\n\n")
    assert numbers(r"line (\d+)", front) == marked("front", plots[0]) == lines
    found = re.findall(r"line (\d+) +c +at most 0.5 +\S+ +(\S+)", margins)
    expected = {line: 0.5 - rows[line - 2]["c"] for line in lines}
    assert {int(line): float(margin) for line, margin in found} == pytest.approx(expected, abs=1e-5)
    assert marked("infeasible", plots[0]) == {i + 2 for i, row in enumerate(rows) if (row["c"] or 0) > 0.5}
    assert marked("partial", plots[0]) == {4, 6}
    assert "threshold 0.9" in plots[0]
    assert "at most 0.5" in plots[-1]
    shares = [int(re.search(r"x +(\d+)%", part)[1]) for part in outcomes]
    assert shares == pytest.approx([100, 50, 50], abs=12)


def test_the_front_leaves_out_a_suspect_and_notes_a_missed_threshold(nninf, trade):
    rows = rows_of_trade()
    rows[8]["a"] = 500
    text, plots = page(nninf, trade, nninf.table(rows))
    assert "Left out as suspicious: line 10." in text
    rows[8]["a"] = -500
    assert numbers(r"line (\d+) .*threshold", text) == {i + 2 for i in front_of(rows) if rows[i]["b"] > 0.9}
    assert marked("suspicious", plots[0]) == {10}


def test_three_objectives_get_a_plot_for_each_pair_and_names_stay_text(nninf):
    name = "<b>&"
    space = nninf.space(
        nninf.real("x"),
        nninf.real("z"),
        objectives=[*TWO, {"name": name, "goal": "target", "target": 0.25}],
        outcome_constraints=[{"name": name, "op": ">=", "value": -1}],
    )
    _, plots = page(nninf, space, nninf.table([{**row, name: row["c"]} for row in rows_of_trade(8)]))
    titles = [html.unescape(re.search('aria-label="(.*?)"', plot)[1]) for plot in plots[:3]]
    pairs = [re.sub(r" \(.*?\)", "", title) for title in titles]
    assert pairs == ["a against b", f"a against {name}", f"b against {name}"]
    assert ["target 0.25" in plot for plot in plots[:3]] == [False, True, True]
    assert "<b>" not in Path("page.html").read_text("utf-8")


def test_an_outcome_with_no_result_yet(nninf, trade):
    results = nninf.table([{**row, "a": ""} for row in rows_of_trade(8)])
    assert '"a" has no value' in nninf("suggest", trade, results).stderr
    text, plots = page(nninf, trade, results)
    assert "It has 0 results" in text
    assert text.count("Leave-one-out fit") == 2
    assert not re.search(r"\b(nan|inf)\b", text + "".join(plots))
