from types import SimpleNamespace

import numpy as np
import pytest

import nninf

BOUNDS = [(-5, 5), (0, 10)]


def bowl(x, centre=(1, 2), floor=0):
    return floor + np.sum((x - centre) ** 2)


def points(result):
    return [list(trial.params.values()) for trial in result.trials]


def test_x0_is_evaluated_first_and_exactly_within_the_budget():
    start = [0.1 / 3, 10]
    for result in (
        nninf.minimize(bowl, BOUNDS, 3, x0=start),
        nninf.minimize(bowl, start, bounds=BOUNDS, budget=3),
    ):
        assert (points(result)[0], result.trials[0].value) == (start, bowl(np.array(start)))
        assert result.nfev == len(result.trials) == 3


@pytest.mark.parametrize("noisy", [False, True])
def test_x0_is_evaluated_once_however_often_a_study_resumes(tmp_path, noisy):
    def interrupted(x):
        raise KeyboardInterrupt

    settings = {"x0": [0.123, 4.567], "study": tmp_path / "study", "noisy": noisy, "method": "random"}
    with pytest.raises(KeyboardInterrupt):
        nninf.minimize(interrupted, BOUNDS, **settings)
    nninf.minimize(bowl, BOUNDS, 2, **settings)
    result = nninf.minimize(bowl, BOUNDS, 4, **settings)
    assert [point == settings["x0"] for point in points(result)] == [True, False, False, False]
    assert len(nninf.minimize(bowl, BOUNDS, 4, **settings | {"x0": [1, 1]}).trials) == 4


def test_a_fixed_input_keeps_its_value_and_its_place():
    seen = []
    result = nninf.minimize(lambda x: seen.append(x) or bowl(x), [(2, 2), (0, 10)], 30, x0=[2, 9])
    assert {(x[0], x.dtype.name) for x in seen} == {(2, "float64")}
    np.testing.assert_allclose(result.x, [2, 2], atol=0.3)
    assert list(result.to_dataframe()["x0"]) == [2] * 30


def test_a_study_refuses_another_fixed_value(tmp_path):
    nninf.minimize(bowl, [(2, 2), (0, 10)], 2, study=tmp_path / "study")
    with pytest.raises(nninf.StorageError, match="x0"):
        nninf.minimize(bowl, [(3, 3), (0, 10)], 4, study=tmp_path / "study")


def test_with_every_input_fixed_there_is_one_evaluation():
    result = nninf.minimize(bowl, [(1, 1), (0.5, 0.5)])
    assert (result.x.tolist(), result.nfev, result.success) == ([1, 0.5], 1, True)
    assert result.message == "tried every point"


@pytest.mark.parametrize(
    ("target", "nfev", "success", "message"),
    [
        (None, 4, True, "used the budget of 4 evaluations"),
        (3, 2, True, "reached the target 3.0"),
        (0, 4, False, "used the budget of 4 evaluations without reaching the target 0.0"),
    ],
)
def test_the_result_says_how_the_run_ended(target, nfev, success, message):
    values = iter([4, 3, 2, 1])
    result = nninf.minimize(lambda x: next(values), BOUNDS, 4, target=target)
    assert (result.nfev, result.success, result.message) == (nfev, success, message)


def test_args_follow_x():
    result = nninf.minimize(bowl, BOUNDS, 1, x0=[3, 3], args=((3, 4), 100))
    assert result.fun == 101
    assert nninf.minimize(bowl, BOUNDS, 1, x0=[3, 3], args=np.array([3, 5])).fun == 4


def test_bounds_of_single_numbers_hold_for_all_of_x0():
    bounds = SimpleNamespace(lb=np.array([0]), ub=np.array([5]))  # what scipy.optimize.Bounds(0, 5) holds
    assert nninf.minimize(bowl, bounds, 1, x0=[1, 4]).fun == 4
    assert nninf.minimize(sum, SimpleNamespace(lb=1, ub=[1, 1, 1])).fun == 3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"x0": [0, 11]}, r"x0\[1\] is 11.0, but must be within its bounds, 0.0 to 10.0"),
        ({"x0": [0]}, r"x0 is \[0\], but must be one number for each of the 2 bounds"),
        ({"x0": [0, np.nan]}, r"x0\[1\] is nan"),
        ({"x0": [0, 1], "workers": 3}, "workers is 3"),
        ({"target": "low"}, "target is 'low'"),
        ({"tol": 1e-3}, "tol is 0.001.*target"),
        ({"options": {"maxiter": 5}}, "options is.*budget"),
        ({"callback": print}, "callback is.*subscribe"),
    ],
)
def test_a_bad_argument_is_named_before_a_study_is_made(tmp_path, arguments, message):
    with pytest.raises(nninf.InvalidInputError, match=message):
        nninf.minimize(bowl, BOUNDS, study=tmp_path / "study", **arguments)
    assert list(tmp_path.iterdir()) == []
