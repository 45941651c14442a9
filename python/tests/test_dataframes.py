"""DataFrames as they come."""

import io
import warnings

import numpy as np
import pandas as pd
import pytest

import nninf

SPACE = {
    "objectives": [{"name": "yield", "goal": "maximize"}],
    "parameters": [
        {"name": "flow_rate", "type": "real", "low": 0.01, "high": 0.2},
        {"name": "features", "type": "choice", "values": ["sqrt", 1, 0.5]},
        {"name": "degas", "type": "boolean"},
        {"name": "minutes", "type": "integer", "low": 5, "high": 60, "when": {"degas": [True]}},
        {"name": "cold", "type": "boolean", "when": {"degas": [True]}},
    ],
}
TABLE = """\
Who,Flow rate,features,degas,minutes,cold,Yield,stderr
ann,0.1,sqrt,TRUE,30,yes,41.5,1.2
bob,0.2,1,FALSE,,,failed,
ann,0.05,0.5,TRUE,10,no,,
bob,0.15,1,FALSE,,,12,
"""


@pytest.fixture(autouse=True)
def warnings_are_errors():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        yield


def table():
    return pd.read_csv(io.StringIO(TABLE))


def optimizer_of(**parameter):
    return nninf.Optimizer({"parameters": [{"name": "p", **parameter}]})


@pytest.mark.parametrize(
    "convert", [pd.DataFrame.copy, pd.DataFrame.convert_dtypes, lambda f: f.astype(object)]
)
def test_a_dataframe_loads_as_its_csv_does(tmp_path, convert):
    (path := tmp_path / "table.csv").write_text(TABLE)
    from_csv, from_frame = nninf.Optimizer(SPACE), nninf.Optimizer(SPACE)
    from_csv.add_csv(path)
    assert [trial.state for trial in from_frame.add(convert(table()))] == [
        "complete",
        "failed",
        "pending",
        "complete",
    ]
    assert from_frame.save() == from_csv.save()


def test_other_columns_are_ignored_in_every_call():
    optimizer, frame = nninf.Optimizer(SPACE), table().assign(when=pd.Timestamp(0), check=lambda f: [len] * 4)
    points = [optimizer.add(row, i).params for i, row in frame.iterrows()]
    assert points[1] == {"flow_rate": 0.2, "features": 1, "degas": False}
    for question in (optimizer.predict, optimizer.intervals, optimizer.acquisition):
        for rows in (frame, optimizer.to_dataframe(), [row for _, row in frame.iterrows()]):
            np.testing.assert_array_equal(question(rows), question(points))
    assert optimizer.explain(frame.iloc[0]) == optimizer.explain(points[0])
    asked = nninf.Optimizer(SPACE).ask(9, candidates=frame)
    assert sorted(str(trial.params) for trial in asked) == sorted(map(str, points))
    with pytest.raises(nninf.InvalidInputError, match="Who"):
        optimizer.add(points[0] | {"Who": "ann"}, 1)


def test_a_study_goes_to_a_dataframe_and_back():
    space = SPACE | {"objectives": [{"name": "state"}, {"name": "cost"}]}
    optimizer = nninf.Optimizer(space)
    whole, part, failed, half_failed, _, cancelled, retracted = optimizer.ask(7)
    optimizer.tell(half_failed, {"cost": np.nan})
    optimizer.tell(whole, {"state": 1, "cost": 2}, stderr={"cost": 0.5})
    optimizer.tell(part, {"state": 3, "cost": np.nan})
    optimizer.fail(failed)
    optimizer.cancel(cancelled)
    optimizer.tell(retracted, {"state": 5})
    optimizer.retract(retracted)
    assert nninf.Optimizer(space).add(optimizer.to_dataframe()) == optimizer.trials[:5]


def test_columns_keep_the_declared_types_beside_blanks():
    optimizer = nninf.Optimizer(SPACE)
    optimizer.add(table()[1:])
    frame = optimizer.to_dataframe()
    assert repr(frame["features"].tolist()) == "[1, 0.5, 1]"
    assert repr(frame["minutes"].tolist()) == "[<NA>, 10, <NA>]"
    assert repr(frame["cold"].tolist()) == "[<NA>, False, <NA>]"


@pytest.mark.parametrize("dtype", [bool, "boolean", object, "category", int, float, str])
def test_a_boolean_column_of_any_type_loads(dtype):
    frame = pd.DataFrame({"p": pd.Series([True, False]).astype(dtype), "value": [1, 2]})
    assert repr([trial.params["p"] for trial in optimizer_of(type="boolean").add(frame)]) == "[True, False]"


@pytest.mark.parametrize("values", [["TRUE", "FALSE"], [True, False], [1, 0], ["1", "2"], ["a", 0.5]])
def test_labels_survive_the_types_that_pandas_guesses(values):
    frame = pd.read_csv(io.StringIO(f"p,value\n{values[0]},1\n{values[1]},2\n"))
    trials = optimizer_of(type="choice", values=values).add(frame)
    assert repr([trial.params["p"] for trial in trials]) == repr(values)


def test_a_boolean_column_fills_a_parameter_of_zero_and_one():
    frame = pd.DataFrame({"p": [True, False], "value": [1, 2]})
    trials = optimizer_of(type="integer", low=0, high=1).add(frame)
    assert repr([trial.params["p"] for trial in trials]) == "[1, 0]"


@pytest.mark.parametrize(
    "parameter",
    [
        {"type": "ordinal", "values": [0.05, 0.1, 1]},
        {"type": "choice", "values": ["none", 0.1]},
        {"type": "real", "low": 0, "high": 1, "step": 0.05},
        {"type": "real", "low": 0, "high": 0.1},
    ],
)
def test_a_float32_matches_the_declared_number(parameter):
    optimizer, frame = optimizer_of(**parameter), pd.DataFrame({"p": np.float32([0.1]), "value": [1.0]})
    optimizer.ask(candidates=frame)
    optimizer.add(frame)
    for row in ({"p": np.float32(0.1)}, frame.iloc[0], frame[["p"]].to_dict("records")[0]):
        optimizer.add(row, 1)
    assert [trial.params for trial in optimizer.trials] == [{"p": 0.1}] * 5


def test_a_number_that_is_declared_as_float32_stays_itself():
    single = float(np.float32(0.1))
    assert optimizer_of(type="ordinal", values=[0.1, single]).add({"p": single}, 1).params == {"p": single}


def test_rows_outside_the_space_are_kept_with_a_warning_but_one_alone_is_refused():
    optimizer, frame = nninf.Optimizer(SPACE), table()
    frame.loc[0, "Flow rate"], frame.loc[2, "features"] = 100, "log2"
    for i, message in [(0, "flow_rate"), (2, "log2")]:
        with pytest.raises(nninf.InvalidInputError, match=message):
            optimizer.add(frame.iloc[i], 1)
    with pytest.warns(nninf.OptimizerWarning) as caught:
        assert len(optimizer.add(frame)) == 4
    assert "slip of units" in str(caught[0].message)
    assert "log2" in str(caught[1].message)
    assert optimizer.best.value == 12


def test_an_array_may_have_a_column_for_each_element():
    optimizer = optimizer_of(type="array", shape=[2, 2], low=0, high=1)
    trial = optimizer.add({"p": [[0.25, 0.5], [0.75, 1]]}, 1)
    for frame in (pd.read_csv(io.StringIO(optimizer.to_csv())), optimizer.to_dataframe()[:1]):
        np.testing.assert_array_equal(optimizer.add(frame)[0].params["p"], trial.params["p"])


def test_pretrain_takes_a_dataframe_or_its_rows(square):
    earlier = nninf.Optimizer(square, method="random")
    earlier.run(lambda params: (params["x"] - 0.3) ** 2 + params["y"], 30)
    pairs = [(trial.params, trial.value) for trial in earlier.trials]
    earlier.fail(earlier.ask(2)[0])
    frame = earlier.to_dataframe()
    expected = nninf.Optimizer(square, pretrain=pairs).save()
    for pretrain in (frame, [(row, row["loss"]) for _, row in frame[:30].iterrows()]):
        assert nninf.Optimizer(square, pretrain=pretrain).save() == expected


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda frame: frame.drop(columns="Yield"), "no column for the outcome 'yield'"),
        (lambda frame: frame.drop(columns="degas"), "degas.* is missing"),
        (lambda frame: frame[["Who", "Yield"]], "no column for any of the parameters"),
        (lambda frame: frame.assign(**{"flow-rate": 0.1}), "2 columns for 'flow_rate'"),
        (lambda frame: frame.assign(Yield=[1, 2, 3, "lots"]), r"table\[3\]\['yield'\] is 'lots'"),
        (lambda frame: frame.assign(degas=[True, False, True, None]), "degas"),
        (lambda frame: frame.reindex([9, 0, 1]).assign(minutes=None), r"table\[1\]: .*minutes.* is missing"),
    ],
)
def test_a_bad_dataframe_adds_nothing(spoil, message):
    optimizer = nninf.Optimizer(SPACE)
    with pytest.raises(nninf.InvalidInputError, match=message):
        optimizer.add(spoil(table()))
    assert not optimizer.trials
