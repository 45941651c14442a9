"""Candidates are converted once, and again after any change."""

import copy
import json
import math
from collections import OrderedDict

import numpy as np
import pandas as pd
import pytest

import nninf
from nninf._rows import CandidateCache
from nninf._settings import Settings

ROWS = [{"x": 0.1, "y": 1, "label": "a"}, {"x": 0.2, "y": 0, "label": "b"}]
IMAGE = {"parameters": [{"name": "image", "type": "array", "shape": [2], "low": 0, "high": 1}]}


def reader_of(*names):
    return Settings({"parameters": [{"name": name, "type": "choice"} for name in names]}).rows_json


@pytest.mark.parametrize(
    "rows",
    [ROWS, pd.DataFrame(ROWS), [{"x": np.float64(0.1)}], [{"x": np.int64(1)}], [{"image": np.ones(2)}]],
)
def test_equal_candidates_are_not_converted_again(rows):
    cache = CandidateCache(reader_of("x", "y", "label", "image"))
    text = cache.json(rows)
    assert cache.json(rows) is text
    assert cache.json(copy.deepcopy(rows)) is text


@pytest.mark.parametrize("row_type", [dict, OrderedDict])
def test_a_list_changed_in_place_is_noticed(square, row_type):
    optimizer, rows = nninf.Optimizer(square), [row_type(x=0.1, y=0.5)]
    optimizer.ask(candidates=rows)
    rows[0]["x"] = 0.2
    assert optimizer.ask(candidates=rows).params == {"x": 0.2, "y": 0.5}
    rows.append(row_type(x=0.3, y=0.5))
    assert optimizer.ask(candidates=rows).params == {"x": 0.3, "y": 0.5}


def test_a_dataframe_changed_in_place_is_noticed(square):
    optimizer, frame = nninf.Optimizer(square), pd.DataFrame([{"x": 0.1, "y": 0.5}])
    optimizer.ask(candidates=frame)
    frame.loc[0, "x"] = 0.2
    assert optimizer.ask(candidates=frame).params == {"x": 0.2, "y": 0.5}
    frame.columns = ["y", "x"]
    assert optimizer.ask(candidates=frame).params == {"x": 0.5, "y": 0.2}


@pytest.mark.parametrize("array_type", [list, np.array])
@pytest.mark.parametrize("container", [list, pd.DataFrame])
def test_an_array_changed_in_place_is_noticed(array_type, container):
    optimizer, image = nninf.Optimizer(IMAGE), array_type([0.1, 0.5])
    rows = container([{"image": image}])
    optimizer.ask(candidates=rows)
    image[0] = 0.2
    assert optimizer.ask(candidates=rows).params["image"].tolist() == [0.2, 0.5]


@pytest.mark.parametrize("bad", [True, 1 + 0j, math.nan, pd.NA, lambda: 1])
@pytest.mark.parametrize("container", [list, pd.DataFrame])
def test_a_bad_value_is_refused_every_time_even_if_it_equals_the_last(square, bad, container):
    optimizer = nninf.Optimizer(square)
    optimizer.ask(candidates=container([{"x": 1, "y": 0.5}]))
    for _ in range(2):
        with pytest.raises(nninf.InvalidInputError, match=r"\[0\].*x"):
            optimizer.ask(candidates=container([{"x": bad, "y": 0.5}]))


@pytest.mark.parametrize("container", [list, pd.DataFrame])
def test_numbers_and_names_read_back_exactly(container):
    numbers = [0.1, 1 / 3, 5e-324, -1e100, 1e17, 7, *np.random.default_rng(0).normal(size=50)]
    rows = [{'5% "é"': number, "%s": i} for i, number in enumerate(numbers)]
    assert json.loads(reader_of(*rows[0])("rows", container(rows))) == rows


def test_rows_may_differ_in_the_order_of_their_names():
    rows = [{"x": 1.0, "y": 2.0}, {"y": 3.0, "x": 4.0}, {"x": 5.0}]
    assert json.loads(reader_of("x", "y")("rows", rows)) == rows
