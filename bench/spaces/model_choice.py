"""Real tasks: a choice of scikit-learn model with its settings, on bundled data. No seed changes them."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from ..encoding import UnitCube
from ..problems import Array, Params, Problem
from ..problems.problem import real, space_of
from .conditions import TRIALS
from .parts import choice, integer, is_active, when

# The least errors that `find_least_error` finds. Both are those of the support-vector machine.
LEAST_DIGITS_ERROR = 100 * 33 / 1497
LEAST_DIABETES_ERROR = 54.4684

_NEIGHBOURS = [integer("n_neighbors", 1, 50), choice("weights", ["uniform", "distance"])]
_TREE = [integer("max_depth", 1, 20), integer("min_samples_leaf", 1, 30)]


@cache
def _split(name: str, training: int) -> list[Array]:
    """Inputs to train on and held out, then the same of targets."""
    from sklearn import datasets, model_selection

    inputs, targets = getattr(datasets, f"load_{name}")(return_X_y=True)
    return list(model_selection.train_test_split(inputs, targets, train_size=training, random_state=0))


def _settings(params: Params, *others: str) -> Params:
    return {name: value for name, value in params.items() if name not in others}


def digits_error(params: Params) -> float:
    """Percent misclassified of 1,497 images, after training on 300."""
    from sklearn import linear_model, neighbors, preprocessing, svm, tree

    train, test, labels, truth = _split("digits", 300)
    scaler = getattr(preprocessing, params["scaler"])().fit(train)
    models: dict[str, Any] = {
        "svm": svm.SVC(),
        "neighbours": neighbors.KNeighborsClassifier(),
        "ridge": linear_model.RidgeClassifier(),
        "tree": tree.DecisionTreeClassifier(random_state=0),
    }
    model = models[params["model"]].set_params(**_settings(params, "model", "scaler"))
    model.fit(scaler.transform(train), labels)
    return float(100 * np.mean(model.predict(scaler.transform(test)) != truth))


def digits(seed: int) -> Problem:
    parameters = [
        choice("scaler", ["StandardScaler", "MinMaxScaler"]),
        choice("model", ["svm", "neighbours", "ridge", "tree"]),
        *when("model", ["svm"], real("C", 1e-2, 1e3, log=True), choice("kernel", ["linear", "rbf", "poly"])),
        *when("kernel", ["rbf", "poly"], real("gamma", 1e-5, 10, log=True)),
        *when("kernel", ["poly"], integer("degree", 2, 5)),
        *when("model", ["neighbours"], *_NEIGHBOURS),
        *when("model", ["ridge"], real("alpha", 1e-3, 1e4, log=True)),
        *when("model", ["tree"], *_TREE),
    ]
    return Problem(space_of(parameters), digits_error, TRIALS, LEAST_DIGITS_ERROR)


def diabetes_error(params: Params) -> float:
    """Held-out squared error, in percent of the variance."""
    from sklearn import linear_model, neighbors, svm, tree

    train, test, targets, truth = _split("diabetes", 200)
    models: dict[str, Any] = {
        "svr": svm.SVR(),
        "neighbours": neighbors.KNeighborsRegressor(),
        "elastic-net": linear_model.ElasticNet(max_iter=10_000),
        "tree": tree.DecisionTreeRegressor(random_state=0),
    }
    model = models[params["model"]].set_params(**_settings(params, "model")).fit(train, targets)
    return float(100 * np.mean((model.predict(test) - truth) ** 2) / np.var(truth))


def diabetes(seed: int) -> Problem:
    svr = [
        real("C", 0.1, 1e4, log=True),
        real("gamma", 0.01, 1e3, log=True),
        real("epsilon", 0.1, 100, log=True),
    ]
    parameters = [
        choice("model", ["svr", "neighbours", "elastic-net", "tree"]),
        *when("model", ["svr"], *svr),
        *when("model", ["neighbours"], *_NEIGHBOURS),
        *when("model", ["elastic-net"], real("alpha", 1e-4, 10, log=True), real("l1_ratio", 0.05, 1)),
        *when("model", ["tree"], *_TREE),
    ]
    return Problem(space_of(parameters), diabetes_error, TRIALS, LEAST_DIABETES_ERROR)


def find_least_error(task: Callable[[int], Problem], model: str) -> float:
    """One model's, by differential evolution."""
    from scipy.optimize import differential_evolution

    problem = task(0)
    parameters = problem.space["parameters"]
    cube, error = UnitCube(problem.space), cache(lambda items: problem.function(dict(items)))

    def loss(point: Array) -> float:
        drawn = cube.decode(point) | {"model": model}
        params: Params = {}
        for parameter in parameters:
            if is_active(parameter, params):
                params[parameter["name"]] = drawn[parameter["name"]]
        return float(error(tuple(params.items())))

    bounds = [(0, 1)] * cube.dimension
    return float(differential_evolution(loss, bounds, maxiter=60, popsize=4, tol=0, seed=0, polish=False).fun)
