"""From a table alone to a space, and to suggestions."""

import itertools
import json
import random
from pathlib import Path

import pytest


def draft(nninf, rows, *more):
    done = nninf("init", nninf.table(rows), "--maximize", "yield", *more)
    space = json.loads(done.stdout)
    return space, {each.pop("name"): each for each in space["parameters"]}, done.stderr


def notebook(seed, count=24):
    rng = random.Random(seed)
    smiles = {"THF": "C1CCOC1", "DMF": "CN(C)C=O", "water": "O"}
    for run in range(1, count + 1):
        solvent, temp = rng.choice(list(smiles)), round(rng.uniform(20, 120), 1)
        yield {
            "Run": run,
            "Day": f"{run}/3/2024",
            "Solvent": solvent,
            "SMILES": smiles[solvent],
            "Temp (°C)": temp,
            "Kelvin": round(temp + 273.15, 2),
            "dose": float(f"{10 ** rng.uniform(-4, -1):.2g}"),
            "plates": rng.randint(20, 400),
            "equiv": [1, 1.5, 3][run % 3],
            "degas": rng.choice(["Yes", "No"]),
            "bar": 1,
            "Yield (%)": round(100 - abs(temp - 70) - rng.uniform(0, 9), 1),
            "mass": round(rng.uniform(1, 2), 3),
            "seen": "cloudy" if run % 5 == 0 else "",
        }


@pytest.mark.parametrize("seed", range(5))
def test_settings_are_told_from_the_rest(nninf, seed):
    rows = list(notebook(seed))
    space, parameters, stderr = draft(nninf, rows)
    assert {name: each["type"] for name, each in parameters.items()} == {
        "Solvent": "choice", "Temp (°C)": "real", "dose": "real", "plates": "integer", "equiv": "ordinal",
        "degas": "boolean",
    }  # fmt: skip
    temps = [row["Temp (°C)"] for row in rows]
    assert (parameters["Temp (°C)"]["low"], parameters["Temp (°C)"]["high"]) == (min(temps), max(temps))
    assert [name for name, each in parameters.items() if each.get("log")] == ["dose"]
    assert space["objectives"][0]["range"] == [0, 100]
    assert not space["objectives"][0].get("noisy")
    assert "constraints" not in space
    for name in rows[0].keys() - parameters.keys() - {"Yield (%)"}:
        assert any(f'"{name}"' in line for line in stderr.splitlines() if "left out" in line)
    assert 'left out "SMILES": follows from "Solvent"' in stderr


def test_the_printed_draft_gives_the_same_suggestions(nninf):
    table = nninf.table(list(notebook(0)))
    Path("space.json").write_text(nninf("init", table, "--maximise", "yield").stdout, "utf-8")
    drafted = nninf("suggest", table, "--maximize", "yield", "-n", 3)
    assert len(drafted.rows) == 3
    assert drafted.stdout == nninf("suggest", "space.json", table, "-n", 3).stdout


def test_columns_can_be_included_ignored_or_made_outcomes(nninf):
    words = "--include", "run", "--ignore", "temp", "--ignore", "Kelvin", "--minimize", "mass"
    space, parameters, _ = draft(nninf, list(notebook(0)), *words)
    assert "Run" in parameters
    assert not parameters.keys() & {"Temp (°C)", "Kelvin", "mass"}
    assert [(each["name"], each["goal"]) for each in space["objectives"]] == [
        ("Yield (%)", "maximize"), ("mass", "minimize"),
    ]  # fmt: skip


def test_independent_columns_are_never_dropped_or_tied(nninf):
    for seed in range(30):
        rng = random.Random(seed)
        rows = [
            {
                "a": rng.choice("pq") + "x",
                "b": rng.choice([2, 5, 9]),
                "c": rng.randint(10, 90),
                "d": rng.random(),
            }
            | {"yield": rng.random()}
            for _ in range(rng.randint(10, 30))
        ]
        space, parameters, _ = draft(nninf, rows)
        assert (list(parameters), space.get("constraints")) == (list("abcd"), None), seed


def test_a_rounded_blend_is_a_mixture_and_its_suggestions_sum_up(nninf):
    rng, rows = random.Random(0), []
    for _ in range(15):
        parts = [rng.random() for _ in range(3)]
        a, b, c = (round(100 * part / sum(parts), 1) for part in parts)
        rows.append({"a": a, "cure": rng.randint(20, 90), "b": b, "c": c, "yield": 100 - abs(a - 30)})
    space, _, _ = draft(nninf, rows)
    assert space["constraints"] == [{"terms": {"a": 1, "b": 1, "c": 1}, "op": "==", "value": 100}]
    for row in nninf("suggest", "results.csv", "--maximize", "yield", "-n", 5).rows:
        assert sum(float(row[part]) for part in "abc") == pytest.approx(100, abs=1e-9)
        assert max(len(row[part]) for part in "abc") <= 5


@pytest.mark.parametrize(("name", "values"), [("x", [1, 2, 3]), ("name", ["aspirin", "naproxen", "codeine"])])
def test_a_lone_column_is_the_setting(nninf, name, values):
    assert list(draft(nninf, [{name: value, "yield": i} for i, value in enumerate(values)])[1]) == [name]


@pytest.mark.parametrize(
    ("names", "third", "is_setting"),
    [
        (["glucose", "temperature_c", "temperature_k"], lambda t, rng: t + 273.15, False),
        (["A:glucose", "B:temp", "C:T"], lambda t, rng: rng.choice([5, 15]), True),
    ],
)
def test_what_a_name_says_of_its_column(nninf, names, third, is_setting):
    rng = random.Random(0)
    design = [(a, t, third(t, rng)) for a in (10, 80) for t in (24, 40) for _ in range(3)]
    rows = [{**dict(zip(names, row, strict=True)), "yield": rng.randint(20, 90)} for row in design]
    assert list(draft(nninf, rows)[1]) == names[: 2 + is_setting]


def test_wall_time_is_a_result_and_wall_temperature_a_setting(nninf):
    rng = random.Random(0)
    names = ["feed", "wall temperature", "Wall time (s)", "yield"]
    rows = [{name: round(rng.uniform(20, 90), 1) for name in names} for _ in range(15)]
    assert list(draft(nninf, rows)[1]) == names[:2]


def test_replicates_make_it_noisy(nninf):
    rows = [{"x": x, "yield": y} for x, y in [(0.1, 20), (0.5, 40), (0.5, 43), (0.9, 30)]]
    assert draft(nninf, rows)[0]["objectives"][0]["noisy"]


def test_blanks_that_follow_a_choice_are_a_condition(nninf):
    rows = [{"degas": ["no", "yes"][i % 2], "minutes": 5 * i if i % 2 else "", "yield": i} for i in range(8)]
    assert draft(nninf, rows)[1]["minutes"]["when"] == {"degas": [True]}


def test_a_finished_factorial_is_searched_between_its_levels(nninf):
    grid = itertools.product([40, 60, 80], [0.5, 1, 1.5], [0.1, 0.2, 0.3])
    table = nninf.table([{"a": a, "b": b, "c": c, "y": (a - 50) ** 2 / 100 + b + c} for a, b, c in grid])
    assert 40 < float(nninf("suggest", table, "--minimize", "y").rows[0]["a"]) < 60


def test_stray_spellings_of_a_label(nninf):
    labels = ["XPhos"] * 4 + ["xphos", "X-Phos", "Co", "CO"]
    _, parameters, stderr = draft(nninf, [{"ligand": label, "yield": i} for i, label in enumerate(labels)])
    assert parameters["ligand"]["values"] == ["XPhos", "X-Phos", "Co", "CO"]
    assert '"X-Phos" in "ligand" is taken for a label of its own; did you mean "XPhos"?' in stderr


def test_a_typo_is_flagged_with_no_space_file(nninf):
    for command in "suggest", "report":
        done = nninf(command, nninf.case("typo.csv"), "--maximize", "yield")
        assert "line 5" in done.stderr
        assert "left out" not in done.stderr.replace("it is left out", "")


def test_untried_rows_are_the_candidates(nninf):
    rows = [{"well": f"A{i}", "x": i / 2, "y": (i - 20) ** 2 if i % 6 == 0 else "PENDING"} for i in range(40)]
    table = nninf.table(rows)
    before = Path(table).read_bytes()
    done = nninf("suggest", table, "--minimize", "y", "--why", "--append")
    index = int(done.rows[0]["well"][1:])
    assert index in {19, 20, 21}
    assert f"this is line {index + 2} of" in done.stderr
    assert Path(table).read_bytes() == before

    upcoming = nninf("report", table, "--minimize", "y").stdout.partition("Next experiments")[2]
    assert f" {done.rows[0]['x']} " in upcoming.partition("Which parameters")[0]

    listed = {row["x"] for row in rows}
    assert (
        float(nninf("suggest", table, "--minimize", "y", "--untried", "running").rows[0]["x"]) not in listed
    )
    space = nninf.space(nninf.real("x", 0, 20))
    assert "add --untried candidates" in nninf("suggest", space, table).stderr
    for words in ["--untried", "candidates"], ["--candidates", table]:
        assert float(nninf("suggest", space, table, *words).rows[0]["x"]) in {9.5, 10, 10.5}


def test_candidates_widen_the_draft(nninf):
    table = nninf.file("x,solvent,y\n1,THF,1\n5,DMF,2\n3,THF,4\n")
    stock = nninf.file("x,solvent\n7.5,water\n", "stock.csv")
    done = nninf("suggest", table, "--maximize", "y", "--candidates", stock)
    assert done.rows == [{"x": "7.5", "solvent": "water"}]


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("suggest results.csv", 1, "name its outcome with --maximize"),
        ("init results.csv", 2, "--maximize or --minimize"),
        ("suggest results.csv --maximize yeild", 1, 'is "yield" meant for "yeild"?'),
        ("suggest results.csv --maximize yield --minimize yield", 1, "named twice"),
        ("suggest results.csv --maximize yield --ignore yield", 1, "two roles"),
        ("suggest results.csv --maximize yield --ignore x", 1, "no column looks like a setting"),
        ("suggest results.csv --maximize yield --include z", 1, 'missing the column "z"'),
        ("suggest results.csv --maximize yield --sheet A", 1, "not an .xlsx workbook"),
        ("suggest space.json results.csv --maximize yield", 2, "take a table alone"),
    ],
)
def test_mistakes_are_named(nninf, words, status, message):
    nninf.file("x,yield\n0.5,2\n1.5,3\n")
    assert message in nninf(*words.split(), status=status).stderr
