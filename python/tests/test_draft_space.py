import pandas as pd
import pytest

import nninf

FRAME = pd.DataFrame(
    {
        "run": [1, 2, 3, 4],
        "heat": [20.5, 80, 50, 35],
        "flour": ["rye", "oat", "rye", "oat"],
        "taste": [1, 5, 3, 2],
    }
)


def test_a_frame_a_file_and_a_sheet_give_one_space(tmp_path, caplog):
    FRAME.to_csv(tmp_path / "a.csv")
    with pd.ExcelWriter(tmp_path / "a.xlsx") as book:
        FRAME.head(2).to_excel(book, sheet_name="first")
        FRAME.to_excel(book, sheet_name="all")
    space = nninf.draft_space(FRAME, maximize="taste")
    assert space["parameters"] == [
        {"name": "heat", "type": "real", "low": 20.5, "high": 80},
        {"name": "flour", "type": "choice", "values": ["rye", "oat"]},
    ]
    assert space.notes[-1].startswith('left out "run"')
    assert space.notes[-1] in caplog.text
    assert space == nninf.draft_space(tmp_path / "a.csv", maximize=["taste"])
    assert space == nninf.draft_space(tmp_path / "a.xlsx", maximize="taste", sheet="all")

    optimizer = nninf.Optimizer(space)
    assert optimizer.add_csv(tmp_path / "a.xlsx", sheet="all") == 4
    assert optimizer.best.params == {"heat": 80, "flour": "oat"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "no outcome is named"),
        ({"maximize": 3}, "maximize is 3"),
        ({"maximize": "taste", "ignore": [None]}, "a name in ignore"),
        ({"maximize": "tase"}, 'is "taste" meant'),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(nninf.InvalidInputError, match=message):
        nninf.draft_space(FRAME, **arguments)
