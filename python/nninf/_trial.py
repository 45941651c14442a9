"""What the optimizer hands out and reports. Values are in the objective's own units."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

if TYPE_CHECKING:
    import pandas

Params = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Trial:
    """One experiment, as it stood when this copy was made."""

    id: int
    params: Params
    state: Literal["pending", "complete", "failed", "cancelled", "retracted"]
    value: float | None
    stderr: float | None
    failure: str | None = None  # why it failed, if that was recorded
    reason: str | None = None  # why it was asked for, such as "near the best"; no part of equality

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Trial):
            return NotImplemented
        return self._comparable() == other._comparable()

    def _comparable(self) -> dict[str, Any]:
        return vars(self) | {
            "params": {name: np.ravel(value).tolist() for name, value in self.params.items()},
            "reason": None,
        }

    def __hash__(self) -> int:
        return hash(self.id)


@dataclass(frozen=True)
class Influence:
    """How much higher a prediction is with this trial's result than it would be without it."""

    trial: Trial
    influence: float


@dataclass(frozen=True)
class HeldOut:
    """A result beside what the other results predict for it, measurement noise included."""

    id: int
    value: float
    mean: float
    sigma: float


class TrialReader:
    """Makes trials from the C API's JSON, with each value in its parameter's Python type."""

    def __init__(self, space: Mapping[str, Any]) -> None:
        self._types = {parameter["name"]: _python_type(parameter) for parameter in space["parameters"]}

    def __call__(self, record: Mapping[str, Any]) -> Trial:
        params = {name: convert(record["params"][name]) for name, convert in self._types.items()}
        value, stderr = (None if record[key] is None else float(record[key]) for key in ("value", "stderr"))
        return Trial(
            record["id"], params, record["state"], value, stderr, record.get("failure"), record.get("reason")
        )


def _python_type(parameter: Mapping[str, Any]) -> Callable[[Any], Any]:
    if parameter["type"] == "real":
        return float
    if parameter["type"] == "array":
        return partial(_shaped, parameter["shape"])
    if any(isinstance(value, float) and not value.is_integer() for value in parameter.get("values", [])):
        return lambda value: value if isinstance(value, str) else float(value)
    return lambda value: int(value) if isinstance(value, float) and value.is_integer() else value


def _shaped(shape: Sequence[int], elements: Sequence[float]) -> Any:
    return np.array(elements, dtype=float).reshape(shape)


def to_dataframe(trials: Sequence[Trial], names: Sequence[str], objective: str) -> "pandas.DataFrame":
    try:
        import pandas
    except ImportError:
        raise ImportError("to_dataframe needs pandas: pip install pandas") from None

    columns: dict[str, Any] = {name: [trial.params[name] for trial in trials] for name in names}
    outcomes: dict[str, Any] = {
        objective: np.array([trial.value for trial in trials], dtype=float),
        "stderr": np.array([trial.stderr for trial in trials], dtype=float),
        "state": [trial.state for trial in trials],
    }
    if any(trial.failure for trial in trials):
        outcomes["failure"] = [trial.failure for trial in trials]
    for name, column in outcomes.items():
        while name in columns:  # a parameter keeps its name
            name += "_"
        columns[name] = column
    return pandas.DataFrame(columns, index=pandas.Index([trial.id for trial in trials], name="id"))
