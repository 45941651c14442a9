"""From a sheet of factors to the report's recipe."""

import json
import re
from pathlib import Path

import pytest

SHEET = """Factor,Min,Max,List,Step,Unit
heat,40,120,,5,°C
hours,1,24,,,h
solvent,,,"THF, 1,4-dioxane, toluene",,
"""


def test_a_sheet_starts_a_table_that_the_next_round_reads(nninf):
    words = ("suggest", nninf.file(SHEET, "factors.csv"), "new.csv", "--maximize", "yield", "--append", "-n")
    first = nninf(*words, 12)
    assert {row["solvent"] for row in first.rows} == {"THF", "1,4-dioxane", "toluene"}
    assert len({tuple(row.values()) for row in first.rows}) == 11
    assert 'heat": whole numbers from 40 to 120, in steps of 5' in first.stderr
    assert Path("new.csv").read_text("utf-8-sig").startswith("heat (°C),hours (h),solvent,yield\n")
    nninf(*words, 2)
    assert len(Path("new.csv").read_text("utf-8").splitlines()) == 15


@pytest.mark.parametrize(
    "labels", [["1,4-dioxane", "THF"], ["water", "N,N-dimethylurea", "1H-1,2,4-triazole"]]
)
def test_a_comma_within_a_chemical_does_not_separate(nninf, labels):
    sheet = nninf.file(f'name,low,high,values\nx,0,1,\ns,,,"{",".join(labels)}"\n', "factors.csv")
    rows = nninf("suggest", sheet, "new.csv", "--maximize", "y", "--append", "-n", 12).rows
    assert {row["s"] for row in rows} == set(labels)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("name;low;high;values\nx;0,5;2\ns;;;a, b\n", "utf-16"),
        ("My plan\n\nname\tlow\thigh\nx\t0.5\t2\ns\ta; b\n", "utf-8-sig"),
        ("parameter,levels,from,to,notes\r\nx,,0.5,2,café\r\n,,,,\r\ns,a|b\r\n", "cp1252"),
    ],
)
def test_a_sheet_is_read_as_people_save_it(nninf, text, encoding):
    space = json.loads(nninf("init", nninf.file(text, "factors.csv", encoding), "--minimize", "y").stdout)
    assert space["parameters"] == [
        {"name": "x", "type": "real", "low": 0.5, "high": 2},
        {"name": "s", "type": "choice", "values": ["a", "b"]},
    ]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("b,5,1", "line 3: .*low is 5, but must be below high"),
        ("b,cold,1", 'line 3: low is "cold", but must be a plain number'),
        ("b,1", 'line 3: high is "", but must be'),
        ("b,1,2,x;y", "line 3: values .* must be blank"),
        ("b,,,x,y,z,w", "line 3: it has more cells than the header"),
        ("r,,,,,a * c <= 1", "line 3: .*character 5"),
        ("y2,,,,most", "line 3: goal"),
    ],
)
def test_a_bad_row_is_named_and_no_table_is_made(nninf, row, message):
    sheet = nninf.file(f"name,low,high,values,goal,formula\na,0,1\n{row}\n", "factors.csv")
    assert re.search(
        message, nninf("suggest", sheet, "new.csv", "--maximize", "y", "--append", status=1).stderr
    )
    assert not Path("new.csv").exists()


def test_results_with_columns_named_like_a_sheets_are_still_results(nninf):
    table = nninf.table([{"name": "ab"[i % 2], "low": i % 5, "high": i * 7 % 11, "y": i} for i in range(12)])
    assert "drafted from" in nninf("suggest", table, "--maximize", "y").stderr


def test_rounded_suggestions_keep_formulas_and_share_a_value(nninf):
    rules = [{"formula": "x * z <= 0.137"}, {"formula": "w / (x + 0.1) >= 0.71"}]
    space = nninf.space(*map(nninf.real, "xzw"), goal="maximize", constraints=rules)
    rows = [{"x": 0.1 + i / 60, "z": i * 7 % 13 / 40, "w": 0.4 + i * 5 % 11 / 20} for i in range(14)]
    table = nninf.table([row | {"y": row["x"] + row["z"] - row["w"]} for row in rows])
    for more in ([], ["--shared", "z"]):
        suggested = nninf("suggest", space, table, "-n", 8, *more).rows
        points = [[float(row[name]) for name in "xzw"] for row in suggested]
        assert all(x * z <= 0.137 + 1e-15 and w / (x + 0.1) >= 0.71 - 1e-15 for x, z, w in points)
        assert max(x * z for x, z, _ in points) > 0.13  # so the rule is felt
        assert max(len(cell) for row in suggested for cell in row.values()) < 9
    assert len({z for _, z, _ in points}) == 1


def test_a_best_at_two_bounds_asks_for_wider_ranges(nninf):
    corners = [{"minutes": m, "temp": t, "y": m / 2 + t / 2 + 5} for m in (10, 30) for t in (60, 80)]
    centres = [{"minutes": 20, "temp": 70, "y": 50 + error} for error in (0.4, -0.7, 0.1, -0.3)]
    text = nninf("report", nninf.table(corners + centres), "--maximize", "y").stdout
    assert text.count("at its upper bound: widen it") == 2
    assert "Probably." not in text
    assert "widen the range of minutes, temp" in text
    assert "Replicates have a standard deviation of 0.48 (3 degrees of freedom)" in text


def surface(nninf, **more):
    points = [{"x": a / 4, "z": b / 4} for a in range(5) for b in range(5)]
    rows = [
        p | {"y": 8 * (p["x"] - 0.4) ** 2 + 3 * p["z"] + p["x"] * p["z"], "c": p["x"] - p["z"]}
        for p in points
    ]
    return nninf.space(nninf.real("x"), nninf.real("z"), **more), nninf.table(rows)


def test_the_report_leads_with_the_recipe_sizes_the_effects_and_takes_fix(nninf):
    text = nninf("report", *surface(nninf), "--fix", "z=0.8", "--gain", 0.5, "--remaining", 7).stdout
    assert text.split("\n\n")[1].startswith("Recommended settings")
    assert float(re.search(r"\n  x +(\S+)", text)[1]) == pytest.approx(0.35, abs=0.01)
    assert re.search(r"\n  z +0.8 +held", text)
    assert "under 5% that 7 more experiments beat the recommendation by 0.5" in text
    sizes = re.search(r"z +0 to 1 +\+(\S+).*?x +curvature: the ends to 0.5 +(\S+)", text, re.S)
    assert list(map(float, sizes.groups())) == pytest.approx([3.5, -2], abs=0.1)


def test_a_map_outlines_where_the_limit_holds(nninf):
    nninf(
        "report",
        *surface(nninf, outcome_constraints=[{"name": "c", "op": "<=", "value": 0}]),
        "--html",
        "page.html",
    )
    page = Path("page.html").read_text("utf-8")

    def area(style):
        numbers = list(map(float, re.findall(r"[\d.]+", re.search(f'class="{style}" d="(.*?)"', page)[1])))
        xs, ys = numbers[::2], numbers[1::2]
        return abs(sum(xs[i - 1] * ys[i] - xs[i] * ys[i - 1] for i in range(len(xs))))

    assert area("holds") / area("contour") == pytest.approx(0.5, abs=0.02)


def test_a_mixture_gets_a_ternary_map_and_traces(nninf):
    space = nninf.space(*map(nninf.real, "abc"), constraints=[{"formula": "a + b + c == 1"}])
    blends = [(a / 4, b / 4, (4 - a - b) / 4) for a in range(5) for b in range(5 - a)]
    nninf(
        "report",
        space,
        nninf.table([{"a": a, "b": b, "c": c, "y": c - 4 * a * b} for a, b, c in blends]),
        "--html",
        "page.html",
    )
    page = Path("page.html").read_text("utf-8")
    assert all(f">{name} 1</text>" in page for name in "abc")
    assert page.count("A trace: ") == 3


def test_run_stops_on_a_gain(nninf):
    done = nninf("run", nninf.space(nninf.real("x")), "--budget", 60, "--gain", 0.05, "--", "echo", "{x}")
    assert len(done.rows) < 25
    assert "unlikely to gain 0.05" in done.stderr
