"""One method on one problem with one seed."""

import time
from abc import ABC, abstractmethod

import numpy as np

from ..campaign import Run
from ..problems import Params
from .problem import OutcomeProblem, Values


class OutcomeSearcher(ABC):
    """Searches one problem. It may read the space, the rows and whether there is noise."""

    unguided = 0  # trials that were random because the method's model failed

    @abstractmethod
    def ask_batch(self, count: int, unrun: list[Params] | None) -> list[Params]:
        """The next settings. On a table, `unrun` lists the rows left, and they must be among those."""

    @abstractmethod
    def tell(self, params: Params, values: Values) -> None:
        """The result of the oldest open ask."""


def run_campaign(problem: OutcomeProblem, searcher: OutcomeSearcher, seed: int, batch: int = 1) -> Run:
    """Spend the problem's budget. Regret is that of all feasible trials so far, at their true values."""
    rng = np.random.default_rng(4000 + seed)
    # Shuffled, so that ties fall at random.
    unrun = [problem.rows[int(i)] for i in rng.permutation(len(problem.rows))] if problem.rows else None
    run, feasible = Run(), []
    while (left := problem.budget - len(run.regret)) > 0:
        start = time.process_time()
        asked = searcher.ask_batch(min(batch, left), unrun)
        asking = (time.process_time() - start) / len(asked)
        for params in asked:
            if unrun is not None:
                if params not in unrun:
                    raise RuntimeError(f"the method asked for {params}, which is not an unrun row")
                unrun.remove(params)
            values = problem.function(params)
            measured = values | {name: rng.normal(values[name], size) for name, size in problem.noise.items()}
            start = time.process_time()
            searcher.tell(params, measured)
            run.seconds.append(asking + time.process_time() - start)
            if np.all(problem.excess(values) <= 0):
                feasible.append(problem.losses(values))
            run.regret.append(problem.regret(np.array(feasible)))
    run.unguided = searcher.unguided
    return run
