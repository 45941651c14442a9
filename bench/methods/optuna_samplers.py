"""Optuna's GP and TPE samplers, at their defaults."""

import warnings

import optuna
from optuna.distributions import (
    BaseDistribution,
    CategoricalDistribution,
    FloatDistribution,
    IntDistribution,
)

from ..problems import Parameter, Params, Problem
from .searcher import Searcher

optuna.logging.set_verbosity(optuna.logging.ERROR)
warnings.filterwarnings("ignore", category=optuna.exceptions.ExperimentalWarning)


def distribution(parameter: Parameter) -> BaseDistribution:
    """An ordinal becomes an integer index, so that Optuna sees its order."""
    match parameter["type"]:
        case "real":
            log = parameter.get("log", False)
            return FloatDistribution(parameter["low"], parameter["high"], log=log)
        case "integer":
            step = parameter.get("step", 1)
            return IntDistribution(parameter["low"], parameter["high"], step=step)
        case "ordinal":
            return IntDistribution(0, len(parameter["values"]) - 1)
        case _:
            return CategoricalDistribution(parameter["values"])


class OptunaSearcher(Searcher):
    def __init__(self, problem: Problem, sampler: optuna.samplers.BaseSampler) -> None:
        super().__init__(problem)
        parameters = problem.space["parameters"]
        self._distributions = {p["name"]: distribution(p) for p in parameters}
        self._ordinals = {p["name"]: p["values"] for p in parameters if p["type"] == "ordinal"}
        self._study = optuna.create_study(sampler=sampler)
        self._open: list[optuna.Trial] = []

    def ask(self, unrun: list[Params] | None) -> Params:
        self._open.append(self._study.ask(self._distributions))
        params = self._open[-1].params
        return params | {name: values[params[name]] for name, values in self._ordinals.items()}

    def tell(self, params: Params, value: float) -> None:
        super().tell(params, value)
        if self._open:
            self._study.tell(self._open.pop(0), value)
            return
        ran = params | {name: values.index(params[name]) for name, values in self._ordinals.items()}
        self._study.add_trial(
            optuna.trial.create_trial(params=ran, distributions=self._distributions, value=value)
        )


def optuna_gp(problem: Problem, seed: int) -> Searcher:
    import torch

    torch.set_num_threads(1)
    sampler = optuna.samplers.GPSampler(seed=seed, deterministic_objective=problem.noise == 0)
    return OptunaSearcher(problem, sampler)


def optuna_tpe(problem: Problem, seed: int) -> Searcher:
    return OptunaSearcher(problem, optuna.samplers.TPESampler(seed=seed))
