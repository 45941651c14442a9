"""Several results at one point."""

import numpy as np
from boxes import SEEDS, box, params_of, point_of


def campaign(seed):
    """The regret, and the share of intervals that hold the truth. Samples differ more than readings."""
    optimizer, rng = box(3, seed, goal="maximize", noisy=True), np.random.default_rng(seed)
    top = rng.uniform(0.2, 0.8, 3)

    def peak(trial):
        return np.exp(-4 * np.sum((point_of(trial) - top) ** 2))

    for _ in range(25):
        trial = optimizer.ask()
        values = peak(trial) + rng.normal(0, 0.1) + rng.normal(0, 0.01, 5)
        optimizer.tell(trial, values[0])
        for value in values[1:]:
            optimizer.add(trial.params, value)
    low, high = optimizer.intervals([trial.params for trial in optimizer.trials])
    truth = np.array([peak(trial) for trial in optimizer.trials])
    return 1 - peak(optimizer.best), np.mean((low <= truth) & (truth <= high))


def test_five_readings_of_each_sample_do_no_harm():
    regret, held = np.mean([campaign(seed) for seed in range(40, 52)], axis=0)
    assert regret < 0.06  # with one reading, 0.025; at random, 0.18
    assert held > 0.88


def replicated(seed, points, count):
    rng = np.random.default_rng(seed)
    design = np.repeat(rng.uniform(size=(points, 2)), count, axis=0)
    return design, 30 * np.sum((design - [0.6, 0.3]) ** 2, axis=1) + rng.normal(size=len(design))


def fitted_to(design, values):
    optimizer = box(2, noisy=True)
    for x, value in zip(design, values, strict=True):
        optimizer.add(params_of(x), value)
    return optimizer


def test_thousands_of_replicates_give_their_means():
    for seed in range(3):
        design, values = replicated(seed, 6, 400)
        optimizer, means = fitted_to(design, values), values.reshape(6, -1).mean(axis=1)
        assert np.abs(optimizer.predict([params_of(x) for x in design[::400]])[0] - means).max() < 0.15
        assert optimizer.best.params == params_of(design[400 * means.argmin()])


def test_leaving_out_a_replicate_agrees_with_fitting_again():
    for seed in SEEDS:
        design, values = replicated(seed, 12, 3)
        optimizer = fitted_to(design, values)
        query = [params_of(design[0])]
        without = [fitted_to(np.delete(design, i, 0), np.delete(values, i)) for i in range(3)]
        refitted = np.array([each.predict(query)[0][0] for each in without])
        held_out = np.array([each.mean for each in optimizer.leave_one_out()[:3]])
        assert np.abs(held_out - refitted).max() < 0.25  # of the noise
        influences = {each.trial.id: each.influence for each in optimizer.explain(query[0])}
        shifts = optimizer.predict(query)[0][0] - refitted
        assert np.abs([influences[i] for i in range(3)] - shifts).max() < 0.25
