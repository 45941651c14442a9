"""The default method's regret on a few of the benchmark's problems, at their own budgets."""

import numpy as np
import pytest

import nninf
from bench import problems

SEEDS = range(5)

# Each limit on the median regret lies far from both the method's usual median and random search's.
LIMITS = {
    "branin-2": 0.01,
    "hartmann-6": 0.4,  # a good run may end in the second basin, at 0.12
    "ackley-5": 3,
    "ellipsoid-10": 1,
    "boundary-8": 0.02,
    "noisy-peak-6": 0.6,
    "mixed-7": 0.1,
    "integer-6": 0.2,
}


def regret(name, seed, method):
    """How far the true value of the recommended point lies above the minimum."""
    problem = problems.make(name, seed)
    objective = problem.space["objectives"][0] | {"noisy": problem.noise > 0}
    optimizer = nninf.Optimizer(problem.space | {"objectives": [objective]}, seed, method)
    noise = np.random.default_rng(seed)
    optimizer.run(lambda params: problem.function(params) + noise.normal(0, problem.noise), problem.budget)
    return problem.function(optimizer.best.params) - problem.minimum


@pytest.mark.parametrize(("name", "limit"), LIMITS.items())
def test_the_default_is_within_a_limit_that_random_search_misses(name, limit):
    default, random = (
        np.median([regret(name, seed, method) for seed in SEEDS]) for method in ("auto", "random")
    )
    assert default < limit < random
