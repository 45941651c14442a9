"""One method on one problem with one seed, where a context is given or the space widens."""

from dataclasses import replace
from typing import TYPE_CHECKING, Protocol

import numpy as np

from ..campaign import Run, run_campaign
from ..encoding import UnitCube
from ..problems import Params
from .contexts import ContextProblem
from .widening import NARROW_TRIALS, WideningProblem

if TYPE_CHECKING:
    from ..methods.ours import Nninf


class ContextSearcher(Protocol):
    def ask_given(self, context: Params, unrun: list[Params] | None) -> Params:
        """Settings that include the context. On a table, they must be among its `unrun` rows."""

    def tell(self, params: Params, value: float) -> None: ...


def run_contexts(problem: ContextProblem, searcher: ContextSearcher, seed: int) -> Run:
    """Regret is each trial's own. A seed draws the same contexts and noise for every method."""
    rng, cube, run = np.random.default_rng(4000 + seed), UnitCube(problem.space), Run()
    # Shuffled, so that ties fall at random.
    rows = [problem.rows[int(i)] for i in rng.permutation(len(problem.rows))] if problem.rows else []
    for _ in range(problem.budget):
        drawn = cube.decode(rng.random(cube.dimension))
        context = {name: drawn[name] for name in problem.context}
        unrun = [row for row in rows if context.items() <= row.items()] if problem.rows else None
        params = searcher.ask_given(context, unrun)
        if not context.items() <= params.items():
            raise RuntimeError(f"the method asked for {params}, which is not in the context {context}")
        if unrun is not None:
            if params not in unrun:
                raise RuntimeError(f"the method asked for {params}, which is not an unrun row")
            rows.remove(params)
        value = problem.function(params)
        searcher.tell(params, value + problem.noise * rng.normal())
        run.regret.append(max(value - problem.least(params), 0.0))
    return run


def converge_and_widen(problem: WideningProblem, searcher: "Nninf", seed: int) -> None:
    """`searcher` was made for the narrow space."""
    before = run_campaign(replace(problem, budget=NARROW_TRIALS), searcher, seed)
    if before.regret[-1] <= problem.target:
        raise RuntimeError(f"the narrow space must not hold a regret of {problem.target}")
    searcher.optimizer.change_space(problem.space)


def run_to_target(problem: WideningProblem, searcher: "Nninf") -> Run:
    """Regret is each trial's own. The run ends at the target, or else with the budget."""
    run = Run()
    while len(run.regret) < problem.budget and min(run.regret, default=np.inf) > problem.target:
        params = searcher.ask(None)
        value = problem.function(params)
        searcher.tell(params, value)
        run.regret.append(value - problem.minimum)
    run.unguided = searcher.unguided
    return run
