"""A real tuning task: support-vector regression on scikit-learn's diabetes data."""

import numpy as np

from .problem import Params, Problem, real, space_of

# The least error that differential evolution finds; `find_least_error` repeats the search.
LEAST_ERROR = 49.9244
# log10 of each range before the seed moves it.
DECADES = {"C": (-2.0, 2.0), "gamma": (-3.5, 0.5), "epsilon": (-2.0, 0.5)}


def svr_diabetes(seed: int) -> Problem:
    """Held-out squared error, in percent of the variance. The seed slides the ranges."""
    from sklearn.datasets import load_diabetes
    from sklearn.preprocessing import scale
    from sklearn.svm import SVR

    inputs, targets = map(scale, load_diabetes(return_X_y=True))

    def error(params: Params) -> float:
        model = SVR(**params).fit(inputs[:200], targets[:200])
        return float(100 * np.mean((model.predict(inputs[200:]) - targets[200:]) ** 2))

    slides = np.random.default_rng(3000 + seed).uniform(-0.4, 0.4, len(DECADES))
    parameters = [
        real(name, float(10 ** (low + slide)), float(10 ** (high + slide)), log=True)
        for (name, (low, high)), slide in zip(DECADES.items(), slides, strict=True)
    ]
    return Problem(space_of(parameters), error, 50, minimum=LEAST_ERROR)


def find_least_error() -> float:
    from scipy.optimize import differential_evolution

    function = svr_diabetes(0).function
    found = differential_evolution(
        lambda logs: function(dict(zip(DECADES, 10**logs, strict=True))),
        [(low - 0.4, high + 0.4) for low, high in DECADES.values()],
        maxiter=80,
        tol=0,
        seed=0,
    )
    return float(found.fun)
