import html
import random
import re
from html.parser import HTMLParser
from pathlib import Path


def campaign(nninf, name):
    """Only `name` matters, and the result on line 12 is a slip."""
    draw = random.Random(1)
    rows = [{name: i / 39, "idle": draw.random(), "y": 10 * i / 39 + draw.gauss(0, 0.1)} for i in range(40)]
    rows[10]["y"] += 4
    return nninf.space(nninf.real(name), nninf.real("idle"), goal="maximize"), nninf.table(rows)


def test_it_finds_the_best_what_matters_and_the_slip(nninf):
    _, best, shares, fit, suspicious = nninf("report", *campaign(nninf, "dose")).stdout.split("\n\n")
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
    assert [tag for tag, _ in tags if tag in ("svg", "script")] == ["svg"] * 4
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
