"""The methods under comparison. Each imports its library only when it runs."""

from collections.abc import Collection
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

from ..problems import EXACT_AND_REAL, FUNCTIONS, GROUPS, Problem, expand
from .searcher import Searcher

__all__ = [
    "BOTORCH",
    "BOTORCH_ROWS",
    "COBYQA",
    "GP",
    "LQ_CMA_ES",
    "NNINF",
    "PEERS",
    "RANDOM",
    "TPE",
    "Method",
    "Searcher",
]


@dataclass(frozen=True)
class Method:
    name: str  # in the store and on the command line
    label: str = field(compare=False)  # in tables and plots
    source: str = field(default="ours.Nninf", compare=False)  # what makes its Searcher, or its Solver
    options: dict[str, Any] = field(default_factory=dict, compare=False)
    batch: int = 1  # trials asked for before any is told
    extra_budget: float = 0.0  # as a share of the problem's own
    problems: Collection[str] = field(default=tuple(expand(GROUPS)), compare=False)  # that it is run on
    most_seeds: int | None = None  # for a costly method
    is_solver: bool = False  # it calls the function itself, in place of ask and tell

    def load(self) -> Any:
        module, name = self.source.split(".")
        return getattr(import_module(f".{module}", __name__), name)

    def start(self, problem: Problem, seed: int) -> Searcher:
        searcher: Searcher = self.load()(problem, seed, **self.options)
        return searcher


_GENERAL = expand(["standard", "further"])

NNINF = Method("nninf", "nninf")
GP = Method("optuna-gp", "Optuna GP", "optuna_samplers.optuna_gp", problems=_GENERAL)
BOTORCH = Method("botorch", "BoTorch", problems=(), most_seeds=5)  # choices and contexts have its searchers
BOTORCH_ROWS = Method(
    "botorch-rows", "BoTorch", "botorch_log_ei.BotorchAmongRows", problems=GROUPS["tables"], most_seeds=35
)
TPE = Method("optuna-tpe", "Optuna TPE", "optuna_samplers.optuna_tpe", problems=_GENERAL)
COBYQA = Method("cobyqa", "COBYQA", "solvers.cobyqa", problems=EXACT_AND_REAL, is_solver=True)
LQ_CMA_ES = Method("lq-cma-es", "lq-CMA-ES", "solvers.lq_cma_es", problems=EXACT_AND_REAL, is_solver=True)
CMA_ES = Method("cma-es", "CMA-ES", "simple.CmaEs", problems=list(FUNCTIONS))
RANDOM = Method("random", "random", "simple.RandomSearch", problems=list(FUNCTIONS))  # exact on tables
PEERS = [GP, BOTORCH, BOTORCH_ROWS, TPE, COBYQA, LQ_CMA_ES, CMA_ES, RANDOM]
