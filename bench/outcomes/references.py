"""What runs are measured against: each formula's front or best value, from a long search, kept in a file."""

import json
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ..problems import Array
from .problem import Formula, excess

FILE = Path(__file__).with_suffix(".json")
REFERENCE_MARGIN = 0.1  # the reference point is past the front's worst values by this share of its extent
# It is no nearer than this quantile of the feasible values, or runs that miss a small front would all tie.
NEAREST_QUANTILE = 0.25
SAMPLE = 100_000
GENERATIONS = 60
FRONT_SIZE = 20_000
EXACT_OBJECTIVES = 4  # with more, a dense front's hypervolume is estimated by quasi-Monte Carlo
SOLVER_STARTS = 30


@cache
def stored() -> dict[str, dict[str, Any]]:
    return dict(json.loads(FILE.read_text(encoding="utf-8")))


def store(references: dict[str, dict[str, Any]]) -> None:
    lines = [f"  {json.dumps(name)}: {json.dumps(entry)}" for name, entry in references.items()]
    FILE.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
    stored.cache_clear()


def search(formula: Formula) -> dict[str, Any]:
    found = _extremes(formula) if formula.objectives == 1 else _front_summary(formula)
    return {key: np.vectorize(lambda x: float(f"{x:.9g}"))(value).tolist() for key, value in found.items()}


def _feasible(formula: Formula, points: Array) -> Array:
    return np.asarray(points[np.all(excess(formula.limits, formula.at(points)) <= 0, axis=1)])


def _front_summary(formula: Formula) -> dict[str, Any]:
    import moocore

    front = _dense_front(formula)
    extent = np.ptp(front, axis=0)
    sample = _feasible(formula, np.random.default_rng(0).random((SAMPLE, len(formula.box))))
    nearest = np.quantile(formula.at(sample)[:, : formula.objectives], NEAREST_QUANTILE, axis=0)
    point = np.maximum(front.max(axis=0) + REFERENCE_MARGIN * extent, nearest)
    measure = moocore.hypervolume if formula.objectives <= EXACT_OBJECTIVES else moocore.hv_approx
    # The estimate holds only if the objectives are on one scale.
    volume = measure(front / extent, ref=point / extent) * extent.prod()
    return {"extent": extent, "reference_point": point, "hypervolume": volume}


def _dense_front(formula: Formula) -> Array:
    """Keeps the undominated points, and tries steps of many sizes from them, over and over."""
    import moocore

    rng = np.random.default_rng(0)
    points = rng.random((SAMPLE, len(formula.box)))
    for _ in range(GENERATIONS):
        points = _feasible(formula, points)
        losses = formula.at(points)[:, : formula.objectives]
        # Rounded, so that a gain in the last digit does not put a poor point on the front.
        kept = rng.permutation(np.flatnonzero(moocore.is_nondominated(losses.round(12))))
        ends = kept[np.concatenate([losses[kept].argmin(axis=0), losses[kept].argmax(axis=0)])]
        elite = points[np.concatenate([ends, kept[:FRONT_SIZE]])]
        parents = np.vstack([rng.choice(elite, FRONT_SIZE), rng.choice(points[ends], FRONT_SIZE // 10)])
        steps = rng.normal(size=parents.shape) * 10 ** rng.uniform(-4, -0.5, (len(parents), 1))
        points = np.vstack([elite, np.clip(parents + steps * (rng.random(parents.shape) < 0.5), 0, 1)])
    return np.asarray(losses[kept])


def _extremes(formula: Formula) -> dict[str, Any]:
    """The best feasible value, by SLSQP from feasible starts, and the worst in a uniform sample."""
    from scipy.optimize import minimize

    points = _feasible(formula, np.random.default_rng(0).random((10 * SAMPLE, len(formula.box))))
    outcomes = formula.at(points)
    sizes = outcomes.std(axis=0)

    def slack(point: Array) -> Array:
        return np.asarray(-excess(formula.limits, formula.at(point)) / sizes[1:])

    ends = [
        minimize(
            lambda point: formula.at(point)[0] / sizes[0],
            start,
            method="SLSQP",
            bounds=[(0, 1)] * len(start),
            constraints={"type": "ineq", "fun": slack},
            options={"ftol": 1e-14, "maxiter": 500},
        ).x
        for start in points[np.argsort(outcomes[:, 0])[:SOLVER_STARTS]]
    ]
    best = min(formula.at(end)[0] for end in ends if slack(end).min() > -1e-9)
    return {"best": best, "worst": outcomes[:, 0].max()}
