"""Optuna's TPE and random samplers at their defaults, defined by run."""

from typing import Any

import optuna

from ..methods.searcher import Searcher
from ..problems import Parameter, Params, Problem
from .parts import is_active

optuna.logging.set_verbosity(optuna.logging.ERROR)


def suggest(trial: optuna.Trial, parameter: Parameter) -> Any:
    """An ordinal becomes an integer index, so that Optuna sees its order."""
    name, log = parameter["name"], parameter.get("log", False)
    match parameter["type"]:
        case "real":
            return trial.suggest_float(name, parameter["low"], parameter["high"], log=log)
        case "integer":
            return trial.suggest_int(name, parameter["low"], parameter["high"], log=log)
        case "ordinal":
            return parameter["values"][trial.suggest_int(name, 0, len(parameter["values"]) - 1)]
        case "boolean":
            return trial.suggest_categorical(name, [False, True])
        case _:
            return trial.suggest_categorical(name, parameter["values"])


class DefineByRun(Searcher):
    """A trial suggests a parameter only once the earlier values call for it."""

    def __init__(self, problem: Problem, seed: int, sampler: str) -> None:
        super().__init__(problem)
        self._parameters = problem.space["parameters"]
        self._study = optuna.create_study(sampler=getattr(optuna.samplers, sampler)(seed=seed))

    def ask(self, unrun: list[Params] | None) -> Params:
        trial = self._study.ask()
        params: Params = {}
        for parameter in self._parameters:
            if is_active(parameter, params):
                params[parameter["name"]] = suggest(trial, parameter)
        return params

    def tell(self, params: Params, value: float) -> None:
        self._study.tell(len(self.results), value)
        super().tell(params, value)
