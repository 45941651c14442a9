"""The methods under comparison. Each imports its library only when it runs."""

from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

from ..problems import Problem
from .searcher import Searcher

__all__ = ["BOTORCH", "GP", "NNINF", "PEERS", "RANDOM", "TPE", "Method", "Searcher"]


@dataclass(frozen=True)
class Method:
    name: str  # in the store and on the command line
    label: str = field(compare=False)  # in tables and plots
    factory: str = field(default="ours.Nninf", compare=False)
    options: dict[str, Any] = field(default_factory=dict, compare=False)
    batch: int = 1  # trials asked for before any is told
    extra_budget: float = 0.0  # as a share of the problem's own

    def start(self, problem: Problem, seed: int) -> Searcher:
        module, factory = self.factory.split(".")
        searcher: Searcher = getattr(import_module(f".{module}", __name__), factory)(
            problem, seed, **self.options
        )
        return searcher


NNINF = Method("nninf", "nninf")
GP = Method("optuna-gp", "Optuna GP", "optuna_samplers.optuna_gp")
BOTORCH = Method("botorch", "BoTorch", "botorch_log_ei.BotorchLogEi")
TPE = Method("optuna-tpe", "Optuna TPE", "optuna_samplers.optuna_tpe")
CMA_ES = Method("cma-es", "CMA-ES", "simple.CmaEs")
RANDOM = Method("random", "random", "simple.RandomSearch")
PEERS = [GP, BOTORCH, TPE, CMA_ES, RANDOM]
