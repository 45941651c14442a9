"""The forms in which a program gives `run` its results."""

import csv
import io

import pytest


def objectives(nninf, *names):
    return nninf.space(nninf.real("x"), objectives=[{"name": name} for name in names])


def run(nninf, space, *lines, more=(), status=0):
    """Trial i prints line i."""
    words = ["--budget", len(lines), "--method", "random", "--study", "study.jsonl", *more]
    script = 'shift {trial}; printf "%s\\n" "$1"'
    return nninf("run", space, *words, "--", "sh", "-c", script, "{x}", *lines, status=status)


def cells(done, *names):
    return [tuple(row[name] for name in names) for row in done.rows]


def test_one_objective_in_every_form(nninf, space):
    forms = {
        "  1.2D-03": 0.0012,
        "-.5d+2": -50,
        "0.25-100": 0.25e-100,
        "y=3": 3,
        "Done, y=3.5 (best so far)": 3.5,
        "epoch=3, y =   4.0D0 ;": 4,
        '{"y": 0.1, "log": {"y": NaN}, "note": "\\" y=NaN"}': 0.1,
        '{"y": 6D0}': 6,
        "val y=1 shape=(3, 4) note='a y=2' y=7": 7,
    }
    assert [float(y) for (y,) in cells(run(nninf, space, *forms), "y")] == list(forms.values())


def test_names_may_hold_spaces_and_separators(nninf):
    names = ["wall time", "yield, %", "2theta", "a=b"]
    lines = ["wall time=1 yield, %=2,2theta=3;a=b=4", "a=b = 4\t2theta = 3, yield, % = 2, wall time = 1"]
    done = run(nninf, objectives(nninf, *names), *lines)
    assert cells(done, *names) == [("1", "2", "3", "4")] * 2
    assert "warning" not in done.stderr


@pytest.mark.parametrize(
    ("line", "rule"),
    [
        ("1.5", 'a bare number cannot stand for several objectives; give JSON or name=value pairs for "a"'),
        ("a=1 b=2 a=3", '"a" is given as both "1" and "3"'),
        ('{"a": 1, "b": 2, "a": 3}', '"a"'),
        ("a=1,5 b=2", '"a" is "1,5", but must be a number'),
        ("a=10-200 b=2", '"a" is "10-200", but must be a number'),
        ('{"a": [1], "b": 2}', '"a" is "[1]", but must be a number'),
        ("a=1 b=2 500", '"500" is not a name=value pair'),
        ("{'a': 1, 'b': 2}", "json.dumps"),
        ('{"a": 1, "b": 2', "JSON"),
        ('{"a": NaN, "b": -Infinity}', 'must give a finite number for one of "a", "b"'),
        ("A=1 B=2", 'must give a finite number for one of "a", "b"'),
    ],
)
def test_a_line_that_breaks_a_rule_fails_its_trial_and_is_kept(nninf, line, rule):
    done = run(nninf, objectives(nninf, "a", "b"), line, "a=1 b=2")
    assert cells(done, "a", "b") == [("failed", "failed"), ("1", "2")]
    (failed,) = nninf.trials("failed")
    assert rule in failed["failure"].partition(line)[2]
    assert failed["failure"] in done.stderr


def test_a_partial_result_is_kept_with_a_warning(nninf):
    lines = ['{"a": 1, "b": NaN}', "a=2 bb=5", '{"a": 3, "b": null}', "a= b=4", "a=5 b=6 n=1", "a=7 b=8 n=2"]
    done = run(nninf, objectives(nninf, "a", "b"), *lines)
    assert cells(done, "a", "b")[:4] == [("1", "failed"), ("2", ""), ("3", ""), ("", "4")]
    nan, misspelt, extra = (line for line in done.stderr.splitlines() if line.startswith("warning"))
    assert 'trial 0: "b" is nan' in nan
    assert 'trial 1: its last line lacks "b", and the space has no outcome "bb"' in misspelt
    assert extra.endswith('ignored, here and from now on: "n"')


@pytest.mark.parametrize(("budget", "ran"), [(2, 2), (9, 5)])
def test_a_misspelt_outcome_stops_the_run(nninf, budget, ran):
    done = run(nninf, objectives(nninf, "a", "cost"), *["a=1 cots=2"] * budget, status=1)
    assert f'stopped after {ran} results with no number for "cost"' in done.stderr
    assert len(nninf.trials("told")) == ran


def test_null_is_for_an_outcome_that_is_measured_later(nninf):
    done = run(nninf, objectives(nninf, "a", "b"), *["a=1 b=null"] * 6)
    assert 'no trial is feasible yet; trial 0 comes nearest: "b" has no value' in done.stderr


def test_a_bare_number_gives_the_objective_of_a_constrained_space(nninf):
    space = nninf.space(nninf.real("x"), outcome_constraints=[{"name": "c", "op": "<=", "value": 1}])
    done = run(nninf, space, "5", "c=0", "y=7 c=0")
    assert cells(done, "y", "c") == [("5", ""), ("", "0"), ("7", "0")]
    assert 'trial 0: its last line lacks "c"' in done.stderr
    assert "best y: 7 (trial 2)" in done.stderr


@pytest.mark.parametrize("names", [["a"], ["a", "b"]])
def test_standard_errors_reach_the_table_and_the_study(nninf, names):
    lines = ["oops", "a=1 a_stderr=0.5 b=0", "a=2 b=0", "a=3 a_stderr=nan b=0", "a=4 a_stderr=0.25 b=0"]
    space = objectives(nninf, *names)
    done = run(nninf, space, *lines)
    assert cells(done, "a", "a_stderr") == [("failed", ""), ("1", "0.5"), ("2", ""), ("3", ""), ("4", "0.25")]
    assert '"a_stderr" is "nan", but must be finite and at least 0' in done.stderr
    assert run(nninf, space, *lines).stdout == done.stdout


def test_a_late_standard_error_leaves_the_table_whole(nninf, space):
    done = run(nninf, space, "1", "y=2 y_stderr=0.5")
    assert [len(row) for row in csv.reader(io.StringIO(done.stdout))] == [2, 2, 2]
    assert 'the standard error of "y" is 0.5' in done.stderr
    assert cells(run(nninf, space, "1", "2"), "y_stderr") == [("",), ("0.5",)]
