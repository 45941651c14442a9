"""Whether the model's intervals and leave-one-out predictions can be trusted, on the laboratory tables."""

from pathlib import Path
from statistics import NormalDist, fmean

import numpy as np

import nninf

from ..document import markdown_table
from ..plan import Plan, unseen
from ..problems import Space
from ..problems.tables import Measurements, read_measurements

TRAINING_ROWS = 100  # or half of a smaller table
TESTED_ROWS = 500
SPLITS = 20
RETRAINED_ROWS = 25  # of the first split; each costs a fit


def calibration(plan: Plan, images: Path) -> str:
    assert plan.data is not None
    rows, means, agreements = [], [], []
    seeds = unseen(plan.table_seeds)[:SPLITS]
    for table in plan.group("tables"):
        space, measurements = read_measurements(table, plan.data)
        splits = {seed: _split(measurements, seed) for seed in seeds}
        covered = [
            coverage(_fit(space, training, seed), held_out, noise=True)
            for seed, (training, held_out) in splits.items()
        ]
        means.append(fmean(covered))
        agreements.append(_leave_one_out_agreement(space, splits[seeds[0]][0], seeds[0]))
        rows.append([table, _spread(covered, ".1%"), f"{agreements[-1]:.3f}"])
    rows.append(["mean over tables", _spread(means, ".1%"), _spread(agreements, ".3f")])
    header = ["table", "held-out results within the 95% interval", "leave-one-out against retraining"]
    return markdown_table(header, rows)


def coverage(optimizer: nninf.Optimizer, truths: Measurements, noise: bool) -> float:
    """The share of the values that are inside their 95% intervals."""
    mean, sigma = optimizer.predict([params for params, _ in truths], noise=noise)
    errors = np.abs(mean - [value for _, value in truths])
    return float(np.mean(errors <= NormalDist().inv_cdf(0.975) * sigma))


def _spread(values: list[float], style: str) -> str:
    return f"{fmean(values):{style}} ({min(values):{style}} to {max(values):{style}}, n = {len(values)})"


def _split(measurements: Measurements, seed: int) -> tuple[Measurements, Measurements]:
    shuffled = [measurements[i] for i in np.random.default_rng(seed).permutation(len(measurements))]
    training = min(TRAINING_ROWS, len(shuffled) // 2)
    return shuffled[:training], shuffled[training : training + TESTED_ROWS]


def _fit(space: Space, training: Measurements, seed: int) -> nninf.Optimizer:
    optimizer = nninf.Optimizer(space, seed)
    for params, value in training:
        optimizer.add(params, value)
    return optimizer


def _leave_one_out_agreement(space: Space, training: Measurements, seed: int) -> float:
    """The correlation of predictions by influence with those of a new optimizer that lacks the row."""
    estimated = [held_out.mean for held_out in _fit(space, training, seed).leave_one_out()[:RETRAINED_ROWS]]
    retrained = [
        _fit(space, training[:i] + training[i + 1 :], seed).predict([params])[0][0]
        for i, (params, _) in enumerate(training[:RETRAINED_ROWS])
    ]
    return float(np.corrcoef(estimated, retrained)[0, 1])
