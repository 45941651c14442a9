"""Doubtful results, and the objective's range, in `report` and `suggest`."""

import re
from pathlib import Path

import pytest


def yield_space(nninf, *parameters, **objective):
    return nninf.space(*parameters, objectives=[{"name": "yield", "goal": "maximize", **objective}])


@pytest.fixture
def typo(nninf):
    """Line 5 has 850 for 85."""
    space = yield_space(nninf, nninf.real("temp", 20, 120), nninf.real("time", 1, 24))
    return space, nninf.case("typo.csv")


def test_report_flags_a_typo(nninf, typo):
    suspicious = nninf("report", *typo).stdout.partition("Suspicious measurements")[2]
    assert re.findall(r"line (\d+) +(\S+)", suspicious) == [("5", "850")]


def test_suggest_warns_of_a_typo(nninf, typo):
    done = nninf("suggest", *typo)
    _, warning = done.stderr.splitlines()
    predicted = re.match(
        r"warning: typo.csv: line 5: yield is 850, but the other results predict "
        r"(\S+) \(95%: (\S+) to (\S+)\);",
        warning,
    )
    median, low, high = map(float, predicted.groups())
    assert 70 < median < 100
    assert low < median < high < 850
    assert [list(row) for row in done.rows] == [["temp", "time"]]


def test_suggest_names_the_trial_of_a_typo_in_a_study(nninf, space):
    script = "if [ {trial} = 7 ]; then echo 1000; else echo {x}; fi"
    nninf("run", space, "--method", "random", "--budget", 20, "--study", "s.jsonl", "--", "sh", "-c", script)
    assert "s.jsonl: trial 7: y is 1000, but" in nninf("suggest", "--study", "s.jsonl").stderr


def test_a_result_outside_the_range_is_named_by_its_line(nninf):
    space = yield_space(nninf, nninf.real("x"), range=[0, 100])
    results = nninf.table([{"x": 0.1, "yield": 90}, {"x": 0.9, "yield": 102}])
    assert re.search(r"results.csv: line 3: .*102", nninf("report", space, results).stderr)


def test_a_band_stays_within_the_range(nninf):
    space = yield_space(nninf, nninf.real("x"), range=[0, 100])
    results = nninf.table([{"x": i / 50, "yield": y} for i, y in enumerate([0, 100, 90, 5, 99, 1, 100, 60])])
    nninf("report", space, results, "--html", "page.html")
    chart = next(svg for svg in Path("page.html").read_text("utf-8").split("<svg") if 'class="band"' in svg)
    dots = [float(y) for y in re.findall(r'cy="(.*?)"', chart)]  # the results reach both ends
    band = [float(point.split(",")[1]) for point in re.search(r'"band" points="(.*?)"', chart)[1].split()]
    assert min(dots) <= min(band) < max(band) <= max(dots)


def test_a_printed_estimate_stays_within_the_range(nninf):
    space = yield_space(nninf, nninf.real("x"), range=[0, 100])
    results = nninf.table([{"x": i / 10, "yield": 100 if i else 80} for i in range(6)])
    text = nninf("report", space, results, "--method", "random").stdout  # whose model is mean ± deviation
    assert re.search(r"expects 96\.\d+ \(95%: [\d.]+ to 100\) there", text)
