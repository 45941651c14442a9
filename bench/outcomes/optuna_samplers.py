"""Optuna's GP, TPE and NSGA-II samplers, with several directions and `Trial.set_constraint`."""

from typing import Any

import numpy as np
import optuna
from optuna.distributions import BaseDistribution, CategoricalDistribution, IntDistribution
from optuna.samplers import BaseSampler
from optuna.trial import FrozenTrial

from ..methods.optuna_samplers import distribution
from ..problems import Array, Params
from .campaign import OutcomeSearcher
from .problem import OutcomeProblem, Values

Distributions = dict[str, BaseDistribution]
POPULATION = 10  # the default, 50, would spend the whole budget on the first, random generation


class AmongRows(BaseSampler):
    """Moves a sampler's proposal to the nearest of `rows`, and lets it learn from that row."""

    def __init__(self, sampler: BaseSampler, distributions: Distributions) -> None:
        self.rows: list[Params] = []
        self._sampler, self._distributions = sampler, distributions

    def infer_relative_search_space(self, study: optuna.Study, trial: FrozenTrial) -> Distributions:
        return self._distributions

    def sample_relative(self, study: optuna.Study, trial: FrozenTrial, search_space: Distributions) -> Params:
        if isinstance(self._sampler, RowScoringGp):
            self._sampler.rows = self.rows
        own_space = self._sampler.infer_relative_search_space(study, trial)
        proposal = self._sampler.sample_relative(study, trial, own_space)
        distances = np.zeros(len(self.rows))
        for name, kind in search_space.items():
            value = proposal[name] if name in proposal else self.sample_independent(study, trial, name, kind)
            if isinstance(kind, CategoricalDistribution):
                distances += [row[name] != value for row in self.rows]
            else:
                assert isinstance(kind, IntDistribution)
                distances += [abs(row[name] - value) / (kind.high - kind.low) for row in self.rows]
        return self.rows[int(distances.argmin())]

    def sample_independent(self, *arguments: Any, **named: Any) -> Any:
        return self._sampler.sample_independent(*arguments, **named)

    def before_trial(self, *arguments: Any, **named: Any) -> None:
        self._sampler.before_trial(*arguments, **named)

    def after_trial(self, *arguments: Any, **named: Any) -> None:
        self._sampler.after_trial(*arguments, **named)


class RowScoringGp(optuna.samplers.GPSampler):
    """Scores each of `rows` by the sampler's own criterion, through its hook for the inner search."""

    rows: list[Params]

    def _optimize_acqf(self, acqf: Any, best_params: Array | None) -> Array:
        # With the settings given, only the number of trials is read.
        points = acqf.search_space.get_normalized_params(self.rows, self.rows)
        return np.asarray(points[np.argmax(acqf.eval_acqf_no_grad(points))])


class OptunaSearcher(OutcomeSearcher):
    """The earlier trials of a batch are running trials, which the GP and TPE allow for."""

    def __init__(self, problem: OutcomeProblem, sampler: BaseSampler) -> None:
        self._problem = problem
        parameters = problem.space["parameters"]
        self._distributions = {p["name"]: distribution(p) for p in parameters}
        self._ordinals = {p["name"]: p["values"] for p in parameters if p["type"] == "ordinal"}
        self._among = AmongRows(sampler, self._distributions)
        self._study = optuna.create_study(
            sampler=self._among if problem.rows else sampler,
            directions=["minimize"] * len(problem.space["objectives"]),
        )
        self._open: list[optuna.Trial] = []

    def ask_batch(self, count: int, unrun: list[Params] | None) -> list[Params]:
        self._among.rows = [
            row | {name: values.index(row[name]) for name, values in self._ordinals.items()}
            for row in unrun or []
        ]
        batch = []
        for _ in range(count):
            self._open.append(self._study.ask(self._distributions))
            params = self._open[-1].params
            if unrun:
                self._among.rows.remove(params)
            batch.append(params | {name: values[params[name]] for name, values in self._ordinals.items()})
        return batch

    def tell(self, params: Params, values: Values) -> None:
        trial = self._open.pop(0)
        for limit, excess in zip(self._problem.limits, self._problem.excess(values), strict=True):
            trial.set_constraint(limit.name, excess)
        self._study.tell(trial, self._problem.losses(values))


def optuna_gp(problem: OutcomeProblem, seed: int) -> OutcomeSearcher:
    import torch

    torch.set_num_threads(1)
    sampler = RowScoringGp if problem.rows else optuna.samplers.GPSampler
    # A table's values are measurements, so their noise is fitted, as it is by default.
    exact = not problem.noise and not problem.rows
    return OptunaSearcher(problem, sampler(seed=seed, deterministic_objective=exact))


def optuna_tpe(problem: OutcomeProblem, seed: int) -> OutcomeSearcher:
    return OptunaSearcher(problem, optuna.samplers.TPESampler(seed=seed))


def optuna_nsga2(problem: OutcomeProblem, seed: int) -> OutcomeSearcher:
    return OptunaSearcher(problem, optuna.samplers.NSGAIISampler(population_size=POPULATION, seed=seed))
