"""A real training run, with epochs as the fidelity: a small network on scikit-learn's digits."""

from collections.abc import Iterator
from functools import cache
from itertools import islice

import numpy as np
import optuna

import nninf
import nninf.optuna

from ..problems import Array, Params
from ..problems.problem import real, space_of

EPOCHS = 27
BUDGET = 20  # whole runs
RANGES = {
    "rate": (1e-4, 1.0),
    "friction": (0.01, 1.0),
    "decay": (1e-6, 0.1),
    "start": (0.01, 10.0),
    "units": (4, 64),
}
PARAMETERS = [real(name, low, high, log=True) for name, (low, high) in RANGES.items()]


@cache
def _digits() -> tuple[Array, Array]:
    from sklearn.datasets import load_digits

    pixels, labels = load_digits(return_X_y=True)
    order = np.random.default_rng(0).permutation(len(labels))
    return pixels[order] / 8 - 1, np.eye(10)[labels[order]]


def losses(params: Params) -> Iterator[float]:
    """The held-out cross-entropy after each epoch of descent with momentum, at most that of a guess."""
    pixels, labels = _digits()
    rng, units = np.random.default_rng(0), round(params["units"])
    weights = [rng.normal(0, params["start"] / np.sqrt(m), (m, n)) for m, n in ((64, units), (units, 10))]
    speeds = [np.zeros_like(layer) for layer in weights]

    def forward(rows: slice) -> tuple[Array, Array]:
        hidden = np.maximum(pixels[rows] @ weights[0], 0)
        scores = hidden @ weights[1]
        odds = np.exp(scores - scores.max(axis=1, keepdims=True))
        return hidden, odds / odds.sum(axis=1, keepdims=True)

    while True:
        with np.errstate(all="ignore"):
            for rows in (slice(first, first + 64) for first in range(0, 1024, 64)):
                hidden, chances = forward(rows)
                error = (chances - labels[rows]) / 64
                slopes = [pixels[rows].T @ ((error @ weights[1].T) * (hidden > 0)), hidden.T @ error]
                for layer, speed, slope in zip(weights, speeds, slopes, strict=True):
                    speed -= params["friction"] * speed + params["rate"] * (slope + params["decay"] * layer)
                    layer += speed
            held_out = slice(1024, None)
            loss = -np.log((forward(held_out)[1] * labels[held_out]).sum(axis=1) + 1e-12).mean()
        yield float(np.fmin(loss, np.log(10)))


def with_nninf(seed: int, fidelity: bool) -> float:
    """Each run starts from nothing, and pays for all of its epochs."""
    epochs = {
        "name": "epochs",
        "type": "integer",
        "low": 1,
        "high": EPOCHS,
        "role": "fidelity",
        "target": EPOCHS,
    }
    optimizer = nninf.Optimizer(space_of(PARAMETERS + [epochs] * fidelity), seed)
    optimizer.run(lambda params: next(islice(losses(params), params.get("epochs", EPOCHS) - 1, None)), BUDGET)
    assert optimizer.best
    assert optimizer.best.value is not None
    return optimizer.best.value


def with_optuna(seed: int, sampler: str, pruner: str) -> float:
    """A run that is not pruned goes on, and pays for each epoch once."""
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    pruners = {
        "hyperband": optuna.pruners.HyperbandPruner(1, EPOCHS, 3),
        "median": optuna.pruners.MedianPruner(),
    }
    study = optuna.create_study(
        study_name=f"seed {seed}",  # Hyperband's brackets follow from it
        sampler=optuna.samplers.TPESampler(seed=seed) if sampler == "tpe" else nninf.optuna.Sampler(seed),
        pruner=pruners[pruner],
    )
    left = BUDGET * EPOCHS
    while left > 0:
        trial = study.ask()
        params = {
            name: trial.suggest_float(name, low, high, log=True) for name, (low, high) in RANGES.items()
        }
        for epoch, loss in enumerate(islice(losses(params), min(EPOCHS, left)), start=1):
            trial.report(loss, epoch)
            left -= 1
            if epoch == EPOCHS:
                study.tell(trial, loss)
            elif left == 0 or trial.should_prune():
                study.tell(trial, state=optuna.trial.TrialState.PRUNED)
                break
    return study.best_value
