"""Finds the best settings of an expensive experiment in few evaluations.

`Optimizer` is the ask/tell interface, and `minimize` the one-call one.
"""

from importlib import import_module
from types import ModuleType

from ._errors import Diagnostic, Error, ExhaustedError, InvalidInputError, OptimizerWarning, StorageError
from ._events import Event, Subscription
from ._external import ExternalNetwork
from ._feed import Change, Feed
from ._minimize import Result, minimize
from ._network import Network
from ._optimizer import Optimizer
from ._tables import Draft, draft_space
from ._torch import from_torch
from ._trial import HeldOut, Influence, Recommendation, Source, Trial

__version__ = "0.3.0"

__all__ = [
    "Change",
    "Diagnostic",
    "Draft",
    "Error",
    "Event",
    "ExhaustedError",
    "ExternalNetwork",
    "Feed",
    "HeldOut",
    "Influence",
    "InvalidInputError",
    "Network",
    "Optimizer",
    "OptimizerWarning",
    "Recommendation",
    "Result",
    "Source",
    "StorageError",
    "Subscription",
    "Trial",
    "draft_space",
    "from_torch",
    "minimize",
]


def __getattr__(name: str) -> ModuleType:
    """Let `import nninf` reach `nninf.optuna`, and load Optuna only then."""
    if name == "optuna":
        return import_module(".optuna", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
