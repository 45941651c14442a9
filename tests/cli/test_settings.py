"""Which columns of a table a person really set, and what a new row holds in the others."""

import csv
import itertools
import json
import math
import random
import shlex
from pathlib import Path

import pytest


def drafted(nninf, table, *more, outcome="yield"):
    """The settings' names, and the warnings."""
    done = nninf("init", table, "--maximize", outcome, *more)
    names = [each["name"] for each in json.loads(done.stdout)["parameters"]]
    return names, [line for line in done.stderr.splitlines() if line.startswith("warning")]


def rows_of(table):
    with Path(table).open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def appended(nninf, table, count, *more, outcome="yield"):
    nninf("suggest", table, "--maximize", outcome, "--append", "-n", count, *more)
    return rows_of(table)[-count:]


def composite(seed):
    """Three settings with names that say nothing, on a face-centred design, and what each row measures."""
    rng = random.Random(seed)
    axial = [tuple(sign * (i == k) for i in range(3)) for k in range(3) for sign in (-1, 1)]
    points = [*itertools.product((-1, 1), repeat=3), *axial, (0, 0, 0), (0, 0, 0)]
    rng.shuffle(points)
    for a, b, c in points:
        result = 60 + 8 * a - 5 * b * b + 6 * b * c + rng.gauss(0, 1)
        yield {"p": 60 + 20 * a, "q": 5 + 3 * b, "r": 1.5 + 0.5 * c}, round(result, 1), rng


@pytest.mark.parametrize(
    ("name", "outcome", "settings"),
    [
        ("weighed_amounts.csv", "yield", ["base", "base equiv", "temp"]),
        ("recipe_codes.csv", "strength", ["cement", "water", "slag", "age"]),
        ("product_mass.csv", "yield", ["temp", "hours"]),
        ("coded_and_natural.csv", "yield", ["minutes", "temp"]),
        ("minitab.csv", "yield", ["Temp", "Time", "Equiv"]),
        ("jmp.csv", "yield", ["Temp", "Time", "Equiv"]),
        ("converged.csv", "yield", ["solvent", "equiv", "stir", "time"]),
    ],
)
def test_the_settings_are_found_with_no_doubt(nninf, name, outcome, settings):
    assert drafted(nninf, nninf.case(name), outcome=outcome) == (settings, [])


def test_a_converged_campaign_gets_whole_rows(nninf):
    for row in appended(nninf, nninf.case("converged_append.csv"), 3):
        assert all(row[name] for name in ("solvent", "ma", "mb", "mc", "additive", "stir"))


def test_four_blends_are_a_mixture(nninf):
    rows = appended(nninf, nninf.case("short_mixture.csv"), 6)
    assert {sum(int(row[part]) for part in ("ma", "mb", "mc")) for row in rows} == {100}
    assert {(row["additive"], row["dose"]) for row in rows} == {("LiCl", "6"), ("none", "")}


def test_a_few_blends_with_an_odd_sum_get_a_warning(nninf):
    table = nninf.file("a,b,c,yield\n10,20,7,1\n30,2,5,2\n4,13,20,3\n")
    [warning] = drafted(nninf, table)[1]
    assert '"a", "b", "c" are taken for a mixture' in warning


def test_design_expert_marks_its_factors(nninf):
    lines = [
        ",,,Factor 1,Factor 2,Response 1,Response 2",
        "Std,Run,Space Type,A:Heat,B:Hold,R1:Tint,R2:Yield",
    ]
    lines.append(",,,deg C,min,,%")
    for run, (heat, hold) in enumerate(itertools.product((40, 60, 80), (5, 10)), 1):
        lines.append(f"{7 - run},{run},Factorial,{heat},{hold},{run % 2},{heat * hold % 37}")
    assert drafted(nninf, nninf.file("\n".join(lines)))[0] == ["A:Heat", "B:Hold"]


def test_coded_columns_follow_their_natural_ones_into_new_rows(nninf):
    for row in appended(nninf, nninf.case("coded_and_natural.csv"), 4):
        assert float(row["A"]) == pytest.approx((float(row["minutes"]) - 40) / 10, abs=0.002)
        assert float(row["B"]) == pytest.approx((float(row["temp"]) - 120) / 20, abs=0.002)


def test_a_new_recipe_gets_the_next_code_and_an_old_one_its_own(nninf):
    table = nninf.case("recipe_codes.csv")
    old = "--fix", "cement=360", "--fix", "water=170", "--fix", "slag=90", "--fix", "age=14"
    assert appended(nninf, table, 1, *old, outcome="strength")[0]["formulation"] == "F1"
    rows = appended(nninf, table, 2, outcome="strength")
    assert [row["formulation"] for row in rows] == ["F13", "F14"]


@pytest.mark.parametrize("seed", range(4))
def test_derived_and_weighed_columns_are_filled_and_measured_ones_left_blank(nninf, seed):
    rows = []
    for settings, result, rng in composite(seed):
        p, q, r = settings.values()
        others = {"total": p + q, "q per r": round(q / r, 3), "ln p": round(math.log(p), 4)}
        others |= {"w": round(41 * r * rng.gauss(1, 0.005), 2), "m": round(result * rng.gauss(3, 0.05), 1)}
        rows.append(settings | others | {"od": round(rng.uniform(1, 2), 3), "yield": result})
    table = nninf.table(rows)
    assert drafted(nninf, table)[0] == ["p", "q", "r"]
    for row in appended(nninf, table, 4):
        p, q, r = (float(row[name]) for name in "pqr")
        assert [float(row[name]) for name in ("total", "q per r", "ln p", "w")] == pytest.approx(
            [p + q, q / r, math.log(p), 41 * r], rel=0.01
        )
        assert row["m"] == row["od"] == ""


def test_a_weight_follows_from_the_reagent_and_its_equivalents(nninf):
    rng, masses = random.Random(0), {"DBU": 152, "TEA": 101, "TMG": 115}
    rows = [
        {
            "base": base,
            "mg": round(masses[base] * equiv * rng.gauss(1, 0.004), 1),
            "equiv": equiv,
            "temp": temp,
        }
        | {"yield": rng.randint(10, 90)}
        for base, equiv, temp in itertools.product(masses, (1, 2, 3), (30, 80))
    ]
    table = nninf.table(rows)
    assert drafted(nninf, table)[0] == ["base", "equiv", "temp"]
    for row in appended(nninf, table, 4):
        assert float(row["mg"]) == pytest.approx(masses[row["base"]] * float(row["equiv"]), rel=0.01)


@pytest.mark.parametrize("seed", range(4))
def test_the_space_never_shrinks_as_suggestions_are_appended(nninf, seed):
    rng = random.Random(seed)

    def measured(row):
        result = 70 - 2 * float(row["time"]) - 9 * (float(row["equiv"]) - 1.3) ** 2 + rng.gauss(0, 0.3)
        result += 12 * (row["stir"] == "yes") + 8 * (row["solvent"] == "MeCN")
        return row | {"m": round(result * 0.021, 3), "yield": round(result, 1)}

    starts = [
        {"solvent": solvent, "equiv": equiv, "stir": rng.choice(["yes", "no"]), "time": rng.randint(3, 24)}
        for solvent, equiv in zip(["DMF", "THF", "MeCN"] * 3, [1, 1, 2, 3, 2, 3, 2, 3, 1], strict=True)
    ]
    starts[0]["stir"], starts[1]["stir"] = "yes", "no"
    table = nninf.table([measured(row) for row in starts])
    first = json.loads(nninf("init", table, "--maximize", "yield").stdout)["parameters"]
    assert [each["name"] for each in first] == ["solvent", "equiv", "stir", "time"]
    for _ in range(8):
        appended(nninf, table, 3)
        assert json.loads(nninf("init", table, "--maximize", "yield").stdout)["parameters"] == first
        nninf.table([row if row["yield"] else measured(row) for row in rows_of(table)])


def test_a_doubt_has_its_own_warning_and_its_flag_settles_it(nninf):
    name = "it's $x (1)"
    rows = [each | {name: round(rng.uniform(1, 9), 2), "yield": y} for each, y, rng in composite(0)]
    table = nninf.table(rows)
    settings, [warning] = drafted(nninf, table)
    assert settings == ["p", "q", "r"]
    flag = shlex.split(warning.rpartition(" with ")[2])
    assert flag == ["--include", name]
    assert drafted(nninf, table, *flag) == (["p", "q", "r", name], [])


def test_settings_can_be_named_outright(nninf):
    table = nninf.case("coded_and_natural.csv")
    assert drafted(nninf, table, "--settings", "A, b") == (["A", "B"], [])
    [row] = appended(nninf, table, 1, "--settings", "A", "--settings", "B")
    assert float(row["minutes"]) == pytest.approx(40 + 10 * float(row["A"]), abs=0.02)
    assert drafted(nninf, table, "--settings", "temp")[0] == ["temp"]
    commas = nninf.file('"1,4-dioxane",x,z,yield\n1,2,3,4\n3,1,9,5\n')
    assert drafted(nninf, commas, "--settings", "1,4-dioxane,x")[0] == ["1,4-dioxane", "x"]
    for words, message in [(["w,x"], 'missing the column "w"'), (["x", "--ignore", "x"], "two roles")]:
        assert message in nninf("init", commas, "--maximize", "yield", "--settings", *words, status=1).stderr


@pytest.mark.parametrize(
    ("name", "outcome"),
    [("minitab.csv", "Yield"), ("recipe_codes.csv", "strength"), ("product_mass.csv", "yield (%)")],
)
def test_include_wins_over_every_guess(nninf, name, outcome):
    table = nninf.case(name)
    for column in rows_of(table)[0].keys() - {outcome}:
        assert column in drafted(nninf, table, "--include", column, outcome=outcome)[0]


@pytest.mark.parametrize("name", ["yield 2", "stderr"])
def test_include_wins_over_a_name_like_the_outcomes(nninf, name):
    table = nninf.file(f"x,{name},yield\n1,5,20\n8,9,30\n4,7,25\n")
    done = nninf("report", table, "--maximize", "yield", "--include", name, "--csv", "read.csv")
    assert "3 results" in done.stdout
    assert list(rows_of("read.csv")[0].items()) == [("x", "1"), (name, "5"), ("yield", "20")]


@pytest.mark.parametrize("stray", ["THF.", "THF*", "THF?", "'THF"])
def test_a_label_with_a_stray_mark_gets_a_warning(nninf, stray):
    labels = ["THF", "DMF"] * 3 + [stray]
    [warning] = drafted(nninf, nninf.table([{"solvent": s, "yield": i} for i, s in enumerate(labels)]))[1]
    assert f'"{stray}" in "solvent" is taken for a label of its own; did you mean "THF"?' in warning


def test_labels_that_only_look_alike_get_none(nninf):
    labels = ["1:1", "11", "2-MeTHF", "1-Decene", "64-17-5", "Co", "CO", "3:1"] * 2
    assert drafted(nninf, nninf.table([{"c": s, "yield": i} for i, s in enumerate(labels)])) == (["c"], [])
