"""--fix."""

import pytest


@pytest.fixture
def valley(nninf):
    """The best x is the humidity."""
    rows = [{"humidity": h / 5, "x": x / 5, "y": (x - h) ** 2} for h in range(6) for x in range(6)]
    return nninf.space(nninf.real("humidity"), nninf.real("x")), nninf.table(rows)


@pytest.mark.parametrize("humidity", [0.3, 0.7])
def test_the_rest_suits_the_fixed_value(nninf, valley, humidity):
    (row,) = nninf("suggest", "--fix", f"humidity={humidity}", *valley).rows
    assert row["humidity"] == str(humidity)
    assert float(row["x"]) == pytest.approx(humidity, abs=0.05)


def test_candidates_may_have_the_fixed_column_or_not(nninf, valley):
    suggest = ["suggest", *valley, "--fix", "humidity=0.7", "--candidates", "-"]
    assert nninf(*suggest, stdin="x\n0.1\n0.3\n0.71\n0.95\n").stdout == "humidity,x\n0.7,0.71\n"
    assert nninf(*suggest, stdin="humidity,x\n0.3,0.3\n0.7,0.1\n").stdout == "humidity,x\n0.7,0.1\n"
    assert "has the fixed values" in nninf(*suggest, stdin="humidity,x\n0.3,0.3\n", status=1).stderr


def test_candidates_need_only_the_columns_that_a_fixed_value_makes_active(nninf):
    space = nninf.space(
        {"name": "on", "type": "boolean"},
        nninf.real("a", when={"on": [True]}),
        nninf.real("b", when={"on": [False]}),
    )
    suggest = ["suggest", space, "--candidates", "-", "--fix"]
    assert nninf(*suggest, "on=yes", stdin="a\n0.5\n").stdout == "on,a,b\ntrue,0.5,\n"
    assert 'missing the column "b"' in nninf(*suggest, "on=no", stdin="a\n0.5\n", status=1).stderr


def test_values_are_read_as_cells(nninf):
    space = nninf.space(
        nninf.real("a=b"),
        nninf.choice("a", 'x="1", y', "z"),
        nninf.choice("[Pd]", "[none]", "other"),
        {"name": "value", "type": "boolean"},
        {"name": "w", "type": "array", "shape": [2], "low": 0, "high": 1},
    )
    values = ["a=b=0,5", 'a=X="1", Y', "[Pd]=[none]", "value=Yes", "w=0.25,1"]
    (row,) = nninf("suggest", space, *(word for value in values for word in ("--fix", value))).rows
    assert list(row.values()) == ["0.5", 'x="1", y', "[none]", "true", "0.25", "1"]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (["x"], '"x" must be NAME=VALUE, where NAME is one of "x", "c"'),
        (["z=1"], '"z=1" must be NAME=VALUE'),
        (["x="], '"x" is empty, but must be a number'),
        (["x=50"], '"x" is 50, but must be in or near the range 0 to 1'),
        (["c=r"], '"c" is "r", but must be one of "p-1", "q"'),
        (["c=p1"], 'did you mean "p-1"?'),
        (["x=0", "x=1"], '"x" is given twice'),
    ],
)
def test_a_bad_value_is_named_and_starts_no_study(nninf, tmp_path, values, message):
    space = nninf.space(nninf.real("x"), nninf.choice("c", "p-1", "q"))
    fixes = [f"--fix={value}" for value in values]
    done = nninf("run", space, "--budget", 1, "--study", "s.jsonl", *fixes, "--", "echo", "{x}", status=1)
    assert done.stderr.startswith("nninf: --fix: ")
    assert message in done.stderr
    assert not (tmp_path / "s.jsonl").exists()


def test_a_run_keeps_to_the_fixed_value_and_so_does_its_target(nninf):
    space = nninf.space(nninf.real("h"), nninf.real("x"))
    run = ["run", space, "--study", "study.jsonl"]
    first = nninf(*run, "--budget", 2, "--fix", "h=0.2", "--", "sh", "-c", "echo 1", "{x}")
    assert "never uses" not in first.stderr
    done = nninf(*run, "--budget", 4, "--fix", "h=0.8", "--target", 1, "--", "sh", "-c", "echo 2", "{x}")
    assert [row["h"] for row in done.rows] == ["0.2", "0.2", "0.8", "0.8"]
    assert "the target 1 is not reached" in done.stderr
    assert "best with the fixed values, as measured: 2 (trial 2)" in done.stderr


def test_a_value_a_little_out_of_range_still_counts(nninf):
    space = nninf.space(nninf.real("h"), nninf.real("x"))
    run = ["run", space, "--study", "study.jsonl", "--budget", 3, "--fix", "h=1.1", "--target", 1]
    done = nninf(*run, "--", "echo", "{x}")
    assert len(done.rows) == 1
    assert '"h" is 1.1, outside the range' in done.stderr
    assert "cannot be the best" not in nninf("report", "--study", "study.jsonl").stdout
