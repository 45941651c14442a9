"""BoTorch's models of several tasks and of several fidelities, on a small budget of CPU time.

Both choose among a table's rows. On a function they choose among uniform points and variations of the best.
"""

from typing import Any

import numpy as np
import torch

from ..encoding import UnitCube
from ..methods.botorch_log_ei import FIT_STEPS, REFIT_EVERY, set_up_torch
from ..problems import Params, Problem
from .campaigns import Campaigns
from .proxies import BUDGET, COST, Pair
from .tasks import draw

# isort: split
from botorch.acquisition import LogExpectedImprovement
from botorch.acquisition.cost_aware import InverseCostWeightedUtility
from botorch.acquisition.max_value_entropy_search import qMultiFidelityLowerBoundMaxValueEntropy
from botorch.models import MultiTaskGP, SingleTaskMultiFidelityGP
from botorch.models.cost import AffineFidelityCostModel
from botorch.optim.fit import fit_gpytorch_mll_scipy
from gpytorch.mlls import ExactMarginalLogLikelihood

POINTS = 400


class _Pool:
    """What may be tried next, as points of the unit cube."""

    def __init__(self, problem: Problem, seed: int) -> None:
        set_up_torch(seed)
        self.problem, self.rng = problem, np.random.default_rng(seed)
        self.cube = UnitCube(problem.space)
        self.rows = draw(problem, len(problem.rows or []), self.rng)
        self.points = self.encode(self.rows)

    def encode(self, rows: list[Params]) -> torch.Tensor:
        return torch.tensor(np.array([self.cube.encode(row) for row in rows]))

    def around(self, best: Params) -> tuple[list[Params], torch.Tensor]:
        if self.rows:
            return self.rows, self.points
        steps = self.rng.normal(size=(POINTS, self.cube.dimension))
        steps *= 10 ** self.rng.uniform(-2.5, -0.5, (POINTS, 1))
        points = np.vstack([self.rng.random(steps.shape), np.clip(self.cube.encode(best) + steps, 0, 1)])
        return [self.cube.decode(point) for point in points], torch.tensor(points)


def _beside(points: torch.Tensor, value: float) -> torch.Tensor:
    return torch.cat([points, torch.full((len(points), 1), float(value), dtype=torch.double)], dim=1)


def _standardised(values: list[float]) -> torch.Tensor:
    """As gains, since BoTorch maximises."""
    gains = -torch.tensor(values, dtype=torch.double)[:, None]
    return (gains - gains.mean()) / (gains.std(correction=0) + 1e-12)


def _fit(model: Any, kept: dict[str, Any], again: bool) -> Any:
    for name, parameter in model.named_parameters():
        parameter.data = kept.get(name, parameter.data)
    if again:
        likelihood = ExactMarginalLogLikelihood(model.likelihood, model).train()
        fit_gpytorch_mll_scipy(likelihood, options={"maxiter": FIT_STEPS})
        kept |= {name: parameter.detach() for name, parameter in model.named_parameters()}
    return model.eval()


def multi_task(problem: Problem, campaigns: Campaigns, seed: int) -> list[float]:
    """`MultiTaskGP` with log expected improvement, after two random trials. Each task is standardised."""
    pool = _Pool(problem, seed)
    kept: dict[str, Any] = {}
    known = [_known_rows(problem, rows) for rows in campaigns.values()]
    points = [_beside(pool.encode([row for row, _ in rows]), k + 1) for k, rows in enumerate(known)]
    gains = [_standardised([value for _, value in rows]) for rows in known]
    tried = draw(problem, 2, pool.rng)
    values = [problem.function(row) for row in tried]
    while len(tried) < problem.budget:
        own = _standardised(values)
        model = MultiTaskGP(
            torch.cat([_beside(pool.encode(tried), 0), *points]),
            torch.cat([own, *gains]),
            task_feature=-1,
            output_tasks=[0],
            outcome_transform=None,
        )
        _fit(model, kept, (len(tried) - 2) % REFIT_EVERY == 0)
        rows, choices = pool.around(tried[int(np.argmin(values))])
        with torch.no_grad():
            criterion = LogExpectedImprovement(model, best_f=own.max())
            scores = torch.cat([criterion(some[:, None]) for some in choices.split(100)])
        tried.append(next(rows[i] for i in scores.argsort(descending=True) if rows[i] not in tried))
        values.append(problem.function(tried[-1]))
    return [float(least) - problem.minimum for least in np.minimum.accumulate(values)]


def _known_rows(problem: Problem, rows: list[tuple[Params, float]]) -> list[tuple[Params, float]]:
    """Those with no value that the space does not list."""
    listed = {p["name"]: p["values"] for p in problem.space["parameters"] if "values" in p}
    return [row for row in rows if all(row[0][name] in values for name, values in listed.items())]


def multi_fidelity(pair: Pair, seed: int) -> float:
    """`SingleTaskMultiFidelityGP` with GIBBON for the cost. The last experiment is its best guess.

    It opens with ten cheap trials, three of which it repeats at the target. Each fidelity is scaled by those.
    """
    pool = _Pool(pair.costly, seed)
    kept: dict[str, Any] = {}
    opening = draw(pair.costly, 10, pool.rng)
    functions = [pair.cheap, pair.costly.function]
    tried = [(row, 0) for row in opening] + [(row, 1) for row in opening[:3]]
    values = [functions[level](row) for row, level in tried]
    cost = InverseCostWeightedUtility(AffineFidelityCostModel({-1: 1 - COST}, fixed_cost=COST))
    while (left := BUDGET - sum(1 if level else COST for _, level in tried)) >= 1 - 1e-9:
        levels = torch.tensor([level for _, level in tried], dtype=torch.double)
        gains = torch.zeros(len(tried), 1, dtype=torch.double)
        for level, paired in enumerate((values[:3], values[10:13])):
            own = torch.tensor(values, dtype=torch.double)[levels == level]
            gains[levels == level, 0] = (np.mean(paired) - own) / (np.std(paired) + 1e-12)
        points = torch.cat([pool.encode([row for row, _ in tried]), levels[:, None]], dim=1)
        model = SingleTaskMultiFidelityGP(points, gains, data_fidelities=[points.shape[1] - 1])
        _fit(model, kept, (len(tried) - 13) % (3 * REFIT_EVERY) == 0)
        rows, choices = pool.around(tried[int(gains.argmax())][0])
        with torch.no_grad():
            if left < 2 - 1e-9:
                options = [(row, 1) for row in rows]
                scores = model.posterior(_beside(choices, 1)).mean[:, 0]
            else:
                options = [(row, level) for level in (0, 1) for row in rows]
                criterion = qMultiFidelityLowerBoundMaxValueEntropy(
                    model,
                    candidate_set=_beside(choices[:200], 1),
                    cost_aware_utility=cost,
                    project=lambda x: torch.cat([x[..., :-1], torch.ones_like(x[..., -1:])], dim=-1),
                )
                scores = criterion(torch.cat([_beside(choices, 0), _beside(choices, 1)])[:, None])
        tried.append(next(options[i] for i in scores.argsort(descending=True) if options[i] not in tried))
        values.append(functions[tried[-1][1]](tried[-1][0]))
    return min(v for v, (_, level) in zip(values, tried, strict=True) if level) - pair.costly.minimum
