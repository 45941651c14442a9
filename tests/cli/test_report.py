import csv
import html
import itertools
import math
import random
import re
from html.parser import HTMLParser
from pathlib import Path

import pytest


def sections(text):
    """Each part's text, by its heading."""
    return dict(part.split("\n", 1) for part in text.split("\n\n"))


def cells(part, first):
    """The table that begins with that word, as rows of cells."""
    lines = part[re.search(f"^  {first}", part, re.MULTILINE).start() :].splitlines()
    return [re.split(r"  +", line.strip()) for line in lines]


def campaign(nninf, name):
    """Only `name` matters, and the result on line 12 is a slip."""
    draw = random.Random(1)
    rows = [{name: i / 39, "idle": draw.random(), "y": 10 * i / 39 + draw.gauss(0, 0.1)} for i in range(40)]
    rows[10]["y"] += 4
    return nninf.space(nninf.real(name), nninf.real("idle"), goal="maximize"), nninf.table(rows)


def parts_for(nninf, outcome):
    draw = random.Random(2)
    points = [(round(draw.uniform(0, 10), 2), round(draw.uniform(0, 10), 2)) for _ in range(20)]
    rows = [
        {"a": a, "b": b, "y": outcome(i, 90 - (a - 6) ** 2 - (b - 3) ** 2)} for i, (a, b) in enumerate(points)
    ]
    return sections(nninf("report", nninf.table(rows), "--maximize", "y").stdout)


def test_equal_results_promise_nothing(nninf):
    assert "There is no telling" in parts_for(nninf, lambda i, y: 5)["Will more experiments pay?"]


def test_the_fit_is_judged_at_any_scale(nninf):
    assert "R² is 1.00," in parts_for(nninf, lambda i, y: y * 1e-300)["Leave-one-out fit"]
    assert "R² is -0.05," in parts_for(nninf, lambda i, y: 1e300 if i == 3 else y)["Leave-one-out fit"]


def test_it_finds_the_best_what_matters_and_the_slip(nninf):
    parts = sections(nninf("report", *campaign(nninf, "dose")).stdout)
    best, shares = parts["Best settings"], parts["Which parameters matter"]
    fit, suspicious = parts["Leave-one-out fit"], parts["Suspicious measurements"]
    assert float(re.search(r"dose +(\S+)", best)[1]) > 0.9
    assert int(re.search(r"dose +(\d+)%", shares)[1]) > 90
    assert float(re.search(r"R² is (\S+),", fit)[1]) > 0.85
    assert re.findall(r"line \d+", suspicious) == ["line 12"]


def test_the_page_is_self_contained_and_names_stay_text(nninf):
    name = '<script src="x">&'
    nninf("report", *campaign(nninf, name), "--html", "page.html")
    tags, texts = [], []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.handle_data = texts.append
    parser.feed(Path("page.html").read_text("utf-8"))
    assert name in texts
    assert [tag for tag, _ in tags if tag in ("svg", "script")] == ["script", *["svg"] * 5]
    assert all("src" not in found and found.get("href", "data:").startswith("data:") for _, found in tags)


def test_a_study_becomes_a_table(nninf):
    ran = nninf("run", nninf.space(nninf.real("x")), "--budget", 3, "--study", "s.jsonl", "--", "echo", "{x}")
    assert "at least 5 results" in nninf("report", "--study", "s.jsonl", "--csv", "out.csv").stdout
    assert Path("out.csv").read_text() == ran.stdout


def test_causes_of_failure_are_counted_and_stay_text(nninf, space):
    script = "case {trial} in 1|3) echo '<b>no</b>' >&2; exit 1;; 2) ;; *) echo {x};; esac"
    nninf("run", space, "--budget", 5, "--study", "s.jsonl", "--", "sh", "-c", script)
    text = nninf("report", "--study", "s.jsonl", "--html", "page.html").stdout
    assert re.findall(r"(\d) +trial (\d) +(it .*)", text) == [
        ("2", "3", 'it exited with status 1: "<b>no</b>"'),
        ("1", "2", "it printed nothing"),
    ]
    page = Path("page.html").read_text("utf-8")
    assert "<b>" not in page
    assert "<b>no</b>" in html.unescape(page)


def test_constant_results_give_no_nan(nninf):
    results = nninf.table([{"x": i / 9, "y": 0.1} for i in range(10)])
    text = nninf("report", nninf.space(nninf.real("x")), results, "--html", "page.html").stdout
    assert "Every result is the same" in text
    assert not re.search(r"\b(nan|inf)\b", text + Path("page.html").read_text("utf-8"))


def test_it_never_overwrites_its_input(nninf):
    space, results = campaign(nninf, "dose")
    before = Path(results).read_bytes()
    assert "is an input" in nninf("report", space, results, "--csv", f"./{results}", status=1).stderr
    assert Path(results).read_bytes() == before
    assert "nothing to report" in nninf("report", space, status=1).stderr


def sampled(nninf, function, names, count):
    draw = random.Random(2)
    points = [{name: round(draw.random(), 3) for name in names} for _ in range(count)]
    rows = [{**point, "y": function(**point)} for point in points]
    return nninf.space(*map(nninf.real, names), goal="maximize"), nninf.table(rows)


def test_it_says_that_the_model_chose_the_loaf_and_names_the_highest(nninf):
    bread = nninf.root / "examples/bread"
    rows = list(csv.DictReader((bread / "results.csv").read_text("utf-8").splitlines()))
    rows += [rows[16] | {"volume": volume} for volume in ("1570", "1400")]  # one of its replicates is lucky
    text = nninf("report", bread / "space.json", nninf.table(rows), "--html", "page.html").stdout
    volume, line = max((int(row["volume"]), i + 2) for i, row in enumerate(rows) if row["volume"].isdigit())
    for form in text, html.unescape(Path("page.html").read_text("utf-8")):
        assert "From results.csv." in form
        assert "The model chose these settings" in form
        assert f"The highest measurement is {volume}, on line {line}," in form
        assert "It is 95% sure of the interval" in form
        assert "examples" not in form
    top = cells(sections(text)["Top runs"], "where")[1:]
    expected = [float(row[2].split()[0]) for row in top]
    assert expected == sorted(expected, reverse=True)
    assert f"volume = {top[0][1]}, on {top[0][0]}." in text


def test_replicates_are_one_top_run(nninf):
    rows = [{"x": x, "y": 100 * x + error} for x in (0, 0.25, 0.5, 0.75, 1) for error in (1, 2)]
    text = nninf("report", nninf.space(nninf.real("x"), goal="maximize"), nninf.table(rows)).stdout
    top = cells(sections(text)["Top runs"], "where")
    assert [row[:2] for row in top[1:3]] == [["lines 10, 11", "101, 102"], ["lines 8, 9", "76, 77"]]


@pytest.mark.parametrize("unit", [1e-3, 2330, 4e7])
def test_no_number_has_an_exponent(nninf, unit):
    files = sampled(nninf, lambda a, b: unit * (1 + a * math.sin(5 * b)), "ab", 12)
    text = nninf("report", *files, "--html", "page.html").stdout
    assert not re.search(r"\de[-+]?\d", text + Path("page.html").read_text("utf-8").partition("</style>")[2])


def test_long_labels_get_codes_and_a_key(nninf):
    labels = [f"CC(C)C1=CC(C(C)C)=C(C(C(C)C)=C1)<{i}>" for i in range(4)]
    space = nninf.space(nninf.choice("ligand", *labels), nninf.choice("lid", "on", "off"), nninf.real("x"))
    rows = [{"ligand": labels[i % 4], "lid": "on", "x": i / 11, "y": (i + 1) % 4 + i / 11} for i in range(12)]
    parts = sections(nninf("report", space, nninf.table(rows), "--html", "page.html").stdout)
    key = {code: label for _, code, label in cells(parts["Key to the labels"], "parameter")[1:]}
    assert list(key.values()) == labels
    assert key[cells(parts["Top runs"], "where")[1][2]] == labels[3]
    page = Path("page.html").read_text("utf-8")
    plot = re.search(r'aria-label="y against ligand">.*?</svg>', page)[0]
    assert re.findall(r">(L\d)<", plot) == list(key)
    assert "<3>" not in page


def test_the_next_experiments_are_the_suggestions_rounded(nninf):
    files = sampled(nninf, lambda a, b: 50 * a - 80 * (b - 0.4) ** 2, "ab", 12)
    header, *rows = cells(sections(nninf("report", *files).stdout)["Next experiments"], "next")
    assert header == ["next", "a", "b", "expected y", "reason"]
    for row, asked in zip(rows, nninf("suggest", *files, "-n", 4).rows, strict=True):
        a, b = map(float, row[1:3])
        assert [a, b] == pytest.approx([float(asked["a"]), float(asked["b"])], abs=0.001)
        assert max(map(len, row[1:3])) <= len("0.1234")
        assert float(row[3].split()[0]) == pytest.approx(50 * a - 80 * (b - 0.4) ** 2, abs=3)


def test_an_exhausted_space_has_no_next_experiments(nninf):
    space = nninf.space(nninf.choice("c", *"pqrstu"))
    parts = sections(nninf("report", space, nninf.table([{"c": c, "y": ord(c)} for c in "pqrstu"])).stdout)
    assert "nothing left to try" in parts["Will more experiments pay?"]
    assert "Next experiments" not in parts


def test_the_interacting_pair_is_mapped_though_another_parameter_matters_more(nninf):
    def function(a, b, c, d):
        return 10 * a + 2 * b + 20 * (c - 0.5) * (d - 0.5) + 5 * c

    text = nninf("report", *sampled(nninf, function, "abcd", 50), "--html", "page.html").stdout
    part = sections(text)["The strongest interaction"]
    assert "The effect of d depends on c." in part
    assert int(re.search(r"makes up (\d+)%", part)[1]) > 85  # d has no effect of its own
    best = {name: float(value) for name, value in cells(sections(text)["Best settings"], "a ")}
    header, *rows = cells(part, r"c \\ d")
    for c, *row in rows:
        truth = [function(best["a"], best["b"], float(c), float(d)) for d in header[1:]]
        assert list(map(float, row)) == pytest.approx(truth, abs=0.3)
    assert Path("page.html").read_text("utf-8").count('style="--merit') == 36


@pytest.mark.parametrize("seed", range(3))
def test_an_interaction_in_a_replicated_fractional_factorial_is_named(nninf, seed):
    draw, rows = random.Random(seed), []
    for a, b, c, d in list(itertools.product((-1, 1), repeat=4)) * 3:
        e = a * b * c * d
        y = 50 + 3 * a - 3.5 * b + 2.5 * c - 3 * e + 2.2 * b * e + draw.gauss(0, 2)
        rows.append({"A": a, "B": b, "C": c, "D": d, "E": e, "y": round(y, 1)})
    part = sections(nninf("report", nninf.table(rows), "--maximize", "y").stdout)["The strongest interaction"]
    assert re.search("effect of (B depends on E|E depends on B)", part)


def test_effects_that_add_up_are_no_interaction(nninf):
    files = sampled(nninf, lambda a, b, c: 3 * a - 8 * (b - 0.5) ** 2 + c, "abc", 40)
    assert "None to speak of" in sections(nninf("report", *files).stdout)["The strongest interaction"]


@pytest.mark.parametrize(("reach", "verdict"), [(0.4, "Probably. "), (1, "Probably not. ")])
def test_more_experiments_pay_until_the_top_has_been_found(nninf, reach, verdict):
    points = [(reach * i / 10, reach * j / 10) for i in range(11) for j in range(11)]
    rows = [{"a": a, "b": b, "y": -math.cos(2 * (a - 0.8)) * math.cos(2 * (b - 0.6))} for a, b in points]
    text = nninf("report", nninf.space(*map(nninf.real, "ab")), nninf.table(rows)).stdout
    assert sections(text)["Will more experiments pay?"].strip().startswith(verdict)


def test_a_vast_interval_is_no_promise_of_a_gain(nninf):
    """The model fits this bowl exactly, and is yet very unsure between the grid's points."""
    rows = [{"a": a / 5, "b": b / 5, "y": (a - 4) ** 2 + (b - 3) ** 2} for a in range(6) for b in range(6)]
    text = nninf("report", nninf.space(*map(nninf.real, "ab")), nninf.table(rows)).stdout
    assert "Probably." not in sections(text)["Will more experiments pay?"]


def test_pure_noise_is_not_taken_for_a_finished_campaign(nninf):
    draw = random.Random(5)
    parts = sections(nninf("report", *sampled(nninf, lambda a, b: draw.random(), "ab", 20)).stdout)
    assert "Probably not" not in parts["Will more experiments pay?"]
    assert "too little" in parts["The strongest interaction"]


def test_the_page_of_many_results_draws_a_sample_and_says_so(nninf):
    files = sampled(nninf, lambda x: x, "x", 2500)
    text = nninf("report", *files, "--method", "random", "--html", "page.html").stdout
    page = Path("page.html").read_text("utf-8")
    assert "each plot draws a random 500" in page
    assert "Each of 2000 results, drawn at random" in text
    assert all(500 <= plot.count("<circle") <= 501 for plot in page.split("<svg")[1:])


def test_the_few_that_matter_are_found_among_many_parameters(nninf):
    names = [f"x{i}" for i in range(120)]
    files = sampled(nninf, lambda **x: 2 * x["x77"] + x["x5"], names, 80)
    parts = sections(nninf("report", *files).stdout)
    shares = cells(parts["Which parameters matter"], "x")
    assert [row[0] for row in shares[:2]] == ["x77", "x5"]
    assert [int(row[1][:-1]) for row in shares[:2]] == pytest.approx([80, 20], abs=10)
    assert shares[-1][0] == "90 others"
    assert [row[0] for row in cells(parts["Next experiments"], "next")[1:121]] == names
