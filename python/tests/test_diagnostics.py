"""Errors and warnings as data."""

import pickle
import re
from pathlib import Path

import pandas as pd
import pytest

import nninf

ROOT = Path(__file__).parents[2]
HEAT = {"name": "heat", "type": "real", "low": 20, "high": 120}
FLOUR = {"name": "flour", "type": "choice", "values": ["rye", "oat"]}
SPACE = {"objectives": [{"name": "y", "range": [0, 100]}], "parameters": [HEAT, FLOUR]}


def refusal(call, *arguments, **options):
    with pytest.raises(nninf.Error) as caught:
        call(*arguments, **options)
    assert caught.value.diagnostic.message == str(caught.value)
    assert str(caught.value).endswith(caught.value.diagnostic.detail)
    return caught.value


def place(diagnostic):
    return diagnostic.code, diagnostic.field, diagnostic.line, diagnostic.column, diagnostic.trial


@pytest.mark.parametrize(
    ("change", "code", "field"),
    [
        ({"parameters": [FLOUR, HEAT | {"low": 200}]}, "invalid_value", "parameters[1].low"),
        ({"parameters": [HEAT | {"high": "hot"}]}, "invalid_value", "parameters[0].high"),
        ({"parameters": [{"name": "x", "type": "real", "low": 0}]}, "missing", "parameters[0].high"),
        ({"parameters": [HEAT | {"colour": 1}]}, "unknown_name", "parameters[0].colour"),
        ({"parameters": [HEAT, HEAT]}, "repeated_name", "parameters[1].name"),
        ({"objectives": [{"name": "y", "goal": "up"}]}, "invalid_value", "objectives[0].goal"),
        ({"objectives": [{"name": "y", "range": [2, 1]}]}, "invalid_value", "objectives[0].range.low"),
        (
            {"constraints": [{"terms": {"heat": 1}, "op": "<=", "value": 0}]},
            "no_feasible_point",
            "constraints",
        ),
    ],
)
def test_a_fault_in_a_space_has_its_path(change, code, field):
    assert place(refusal(nninf.Optimizer, SPACE | change).diagnostic) == (code, field, None, None, None)


def test_a_fault_in_a_call_has_its_field_or_its_trial():
    optimizer = nninf.Optimizer(SPACE)
    trial = optimizer.add({"heat": 50, "flour": "rye"}, 1)
    far = {"heat": 900, "flour": "rye"}
    for error, expected in [
        (refusal(optimizer.tell, trial.id, 2), ("wrong_state", None, None, None, 0)),
        (refusal(optimizer.cancel, 7), ("unknown_trial", None, None, None, 7)),
        (refusal(optimizer.add, far, 1), ("out_of_range", "heat", None, None, None)),
        (
            refusal(optimizer.predict, [trial.params, far]),
            ("out_of_range", "points[1].heat", None, None, None),
        ),
        (refusal(optimizer.ask, fixed={"flour": "x"}), ("unknown_label", "fixed.flour", None, None, None)),
        (refusal(nninf.Optimizer, SPACE, seed="a"), ("invalid_value", "options.seed", None, None, None)),
    ]:
        assert place(error.diagnostic) == expected
        assert error.problems == [error.diagnostic]
        assert pickle.loads(pickle.dumps(error)).diagnostic == error.diagnostic


def test_a_frame_is_faulted_by_its_own_row():
    frame = pd.DataFrame({"heat": [None, 30, "hot"], "flour": [None, "rye", "oat"], "y": [None, 1, 2]})
    error = refusal(nninf.Optimizer(SPACE).add, frame)
    assert (error.diagnostic.field, str(error)[:10]) == ("table[2].heat", "table[2]: ")


def test_each_of_a_tables_problems_has_its_line_and_column(tmp_path):
    (path := tmp_path / "a.csv").write_text("Heat,flour,y\n30,rye,1\nhot,oat,2\n40,rye,good\n")
    error = refusal(nninf.Optimizer(SPACE).add_csv, path)
    assert list(map(place, error.problems)) == [
        ("invalid_cell", None, 3, "Heat", None),
        ("invalid_cell", None, 4, "y", None),
    ]


def test_a_damaged_study_has_its_line(tmp_path):
    with nninf.Optimizer(SPACE, study=(path := tmp_path / "a.study")) as optimizer:
        optimizer.ask(1)
        optimizer.ask(1)
    path.write_text(path.read_text().replace('"id":0', '"id":5'))
    error = refusal(nninf.Optimizer, SPACE, study=path)
    assert (type(error), error.diagnostic.code, error.diagnostic.line) == (
        nninf.StorageError,
        "damaged_study",
        2,
    )


def test_warnings_are_data_too(tmp_path):
    (path := tmp_path / "a.csv").write_text("heat,flour,y\n30,rye,<1\n121,oat,2\n40,rye,333\n")
    with pytest.warns(nninf.OptimizerWarning) as caught:
        nninf.Optimizer(SPACE).add_csv(path)
    assert sorted(place(each.message.diagnostic) for each in caught) == [
        ("cell_interpreted", None, 2, "y", None),
        ("out_of_range", "heat", None, None, 1),
        ("result_out_of_range", "y", None, None, 2),
    ]


def test_a_drafts_doubt_names_its_column_and_the_argument_that_settles_it(caplog):
    frame = pd.DataFrame({"heat": [20, 35, 80, 60], "y": [4, 1, 3, 9], "z": [0.3, 0.9, 0.1, 0.4]})
    draft = nninf.draft_space(frame, maximize="y")
    assert list(map(place, draft.diagnostics)) == [("doubtful_omission", None, None, "z", None)]
    assert draft.notes[-1] == draft.diagnostics[0].message
    assert "include it with include='z'" in caplog.text
    settled = nninf.draft_space(frame, maximize="y", settings=["z"])
    assert ([each["name"] for each in settled["parameters"]], settled.diagnostics) == (["z"], [])


def test_the_manual_lists_every_code():
    codes = set(re.findall(r'Code \w+ = "(\w+)"', (ROOT / "modules/error.cppm").read_text("utf-8")))
    for path in (ROOT / "python/nninf").rglob("*.py"):
        codes.update(re.findall(r'(?:diagnostic_of|invalid)\(\s*"(\w+)"', path.read_text("utf-8")))
    rows = re.findall(r"^\| (`.*?) \|", (ROOT / "docs/diagnostics.md").read_text("utf-8"), re.MULTILINE)
    parts = {"code", "message", "detail", "field", "line", "column", "trial"}
    assert set(re.findall(r"`(\w+)`", " ".join(rows))) - parts == codes
