"""Whether the model's intervals and leave-one-out predictions can be trusted, on the laboratory tables."""

from pathlib import Path
from statistics import NormalDist, fmean

import numpy as np

import nninf

from ..document import markdown_table
from ..plan import Plan
from ..problems import Params, Space
from ..problems.tables import read_measurements

TRAINING_ROWS = 100
Measurements = list[tuple[Params, float]]


def calibration(plan: Plan, images: Path) -> str:
    assert plan.data is not None
    rows = []
    for table in plan.group("tables"):
        space, measurements = read_measurements(table, plan.data)
        splits = {seed: _split(measurements, seed) for seed in plan.table_seeds}
        covered = [_coverage(space, *split, seed) for seed, split in splits.items()]
        retrained = plan.table_seeds[: 1 if plan.quick else 10]  # each costs a hundred fits
        agreement = [_leave_one_out_agreement(space, splits[seed][0], seed) for seed in retrained]
        rows.append([table, _spread(covered, ".1%"), _spread(agreement, ".3f")])
    header = ["table", "held-out results within the 95% interval", "leave-one-out against retraining"]
    return markdown_table(header, rows)


def _spread(values: list[float], style: str) -> str:
    return f"{fmean(values):{style}} ({min(values):{style}} to {max(values):{style}}, n = {len(values)})"


def _split(measurements: Measurements, seed: int) -> tuple[Measurements, Measurements]:
    shuffled = [measurements[i] for i in np.random.default_rng(seed).permutation(len(measurements))]
    return shuffled[:TRAINING_ROWS], shuffled[TRAINING_ROWS:]


def _fit(space: Space, training: Measurements, seed: int) -> nninf.Optimizer:
    optimizer = nninf.Optimizer(space, seed)
    for params, value in training:
        optimizer.add(params, value)
    return optimizer


def _coverage(space: Space, training: Measurements, held_out: Measurements, seed: int) -> float:
    mean, sigma = _fit(space, training, seed).predict([params for params, _ in held_out], noise=True)
    errors = np.abs(mean - [value for _, value in held_out])
    return float(np.mean(errors <= NormalDist().inv_cdf(0.975) * sigma))


def _leave_one_out_agreement(space: Space, training: Measurements, seed: int) -> float:
    """The correlation of predictions by influence with those of a new optimizer that lacks the row."""
    estimated = [held_out.mean for held_out in _fit(space, training, seed).leave_one_out()]
    retrained = [
        _fit(space, training[:i] + training[i + 1 :], seed).predict([params])[0][0]
        for i, (params, _) in enumerate(training)
    ]
    return float(np.corrcoef(estimated, retrained)[0, 1])
