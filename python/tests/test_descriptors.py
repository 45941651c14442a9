import numpy as np
import pandas as pd
import pytest

import nninf


def library(descriptors, values=("a", "b", "c")):
    return {"parameters": [{"name": "item", "type": "choice", "values": values, "descriptors": descriptors}]}


def stored(descriptors):
    return nninf.Optimizer(library(descriptors)).space["parameters"][0]["descriptors"]


ROWS = [[1, 10], [2, 30], [4, 20]]


@pytest.mark.parametrize(
    "given",
    [
        ROWS,
        np.array(ROWS),
        np.asfortranarray(ROWS, np.float32),
        np.array(ROWS, np.float16),
        [np.array(row) for row in ROWS],
        pd.DataFrame(ROWS),
        pd.DataFrame([[9, 9], *ROWS[::-1]], index=list("zcba")),
    ],
)
def test_any_table_of_numbers_serves(given):
    assert stored(given) == ROWS


@pytest.mark.parametrize(
    "given",
    [
        [[1, None], [2, 3], [4, 5]],
        np.ma.masked_equal([[1, 0], [2, 3], [4, 5]], 0),
        pd.DataFrame([[1, pd.NA], [2, 3], [4, 5]], dtype="Int64"),
    ],
)
def test_a_missing_number_is_pointed_out(given):
    with pytest.warns(nninf.OptimizerWarning, match="lack 1 of their 6 numbers"):
        assert stored(given)[0] == [1, None]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (ROWS[:2], "is 2, but must be 3, one for each value"),
        ([[1], [2, 3], [4]], "row 2"),
        (np.zeros(3), "a table of numbers"),
        (np.zeros((3, 0)), "descriptors for each value"),
        (np.zeros((3, 2), complex), "a table of numbers"),
        ([["x"], ["y"], ["z"]], "a table of numbers"),
        ([[1], [np.inf], [2]], "descriptor 1 of value 2 is inf"),
        (pd.DataFrame(ROWS, index=list("abd")), "'c'.* in the index"),
        (pd.DataFrame({"smiles": list("CNO")}), "column 'smiles'"),
    ],
)
def test_a_bad_table_is_refused(given, message):
    with pytest.raises(nninf.InvalidInputError, match=f'"item".*{message}'):
        nninf.Optimizer(library(given))


def test_embeddings_lead_to_the_best_of_a_large_library_and_leave_a_small_study(tmp_path):
    rng = np.random.default_rng(0)
    hidden = rng.normal(size=(12_000, 6))
    embeddings = np.tanh(hidden @ rng.normal(size=(6, 200)) / 4).astype(np.float32)
    losses = np.sum((hidden[:, :2] - 1) ** 2, axis=1)
    space, study = library(embeddings, [f"item {i}" for i in range(len(losses))]), tmp_path / "study.jsonl"

    def items_that_beat(optimizer):
        optimizer.run(lambda params: losses[int(params["item"][5:])], budget=40)
        return np.sum(losses < optimizer.best.value)

    with nninf.Optimizer(space, study=study) as opt:
        searches = [opt, *(nninf.Optimizer(opt.space, seed) for seed in range(1, 9))]
        assert np.median([items_that_beat(search) for search in searches]) < 50  # 206 at random
        assert len(opt.report()) < 200_000
    assert study.stat().st_size < embeddings.nbytes / 4
    with nninf.Optimizer(space, study=study) as reopened:
        assert len(reopened.trials) == 40
    embeddings[5, 5] += 1
    with pytest.raises(nninf.StorageError, match="item"):
        nninf.Optimizer(space, study=study)
