"""The methods under comparison. Each imports its library only when it runs."""

from collections.abc import Collection
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

from ..methods import Method
from .fronts import FRONTS
from .problems import FORMULAS, PROBLEMS


@dataclass(frozen=True)
class OutcomeMethod(Method):
    """Its source is in this package, and makes an OutcomeSearcher."""

    problems: Collection[str] = field(default=tuple(PROBLEMS), compare=False)

    def load(self) -> Any:
        module, name = self.source.split(".")
        return getattr(import_module(f".{module}", __package__), name)


_TWO_OBJECTIVES = [name for name, formula in FRONTS.items() if formula.objectives == 2]
# On six objectives, Optuna's GP took 11 GB before it had finished one run.
_UP_TO_FOUR = [name for name in PROBLEMS if name not in FORMULAS or FORMULAS[name].objectives <= 4]

NNINF = OutcomeMethod("nninf", "nninf")
GP = OutcomeMethod("optuna-gp", "Optuna GP", "optuna_samplers.optuna_gp", problems=_UP_TO_FOUR)
BOTORCH = OutcomeMethod(
    "botorch", "BoTorch", "botorch_nehvi.BotorchNehvi", problems=_TWO_OBJECTIVES, most_seeds=5
)
TPE = OutcomeMethod("optuna-tpe", "Optuna TPE", "optuna_samplers.optuna_tpe")
NSGA2 = OutcomeMethod("optuna-nsga2", "NSGA-II", "optuna_samplers.optuna_nsga2")
RANDOM = OutcomeMethod("random", "random", "random_search.RandomSearch")
PEERS: list[Method] = [GP, BOTORCH, TPE, NSGA2, RANDOM]
