"""What this package's problems are built from."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..problems import Array, Parameter, Params
from ..problems.problem import real
from ..problems.standard import rosenbrock


def choice(name: str, values: Sequence[Any]) -> Parameter:
    return {"name": name, "type": "choice", "values": list(values)}


def boolean(name: str) -> Parameter:
    return {"name": name, "type": "boolean"}


def integer(name: str, low: int, high: int) -> Parameter:
    return {"name": name, "type": "integer", "low": low, "high": high}


def reals(prefix: str, count: int) -> list[Parameter]:
    return [real(f"{prefix}{i}") for i in range(count)]


def vector(params: Params, prefix: str) -> Array:
    """The values of `reals(prefix, ...)`."""
    names = (f"{prefix}{i}" for i in range(len(params)))
    return np.array([params[name] for name in names if name in params])


def when(parent: str, values: Sequence[Any], *parameters: Parameter) -> list[Parameter]:
    """The parameters, each of which now exists only for those values of `parent`."""
    return [parameter | {"when": {parent: list(values)}} for parameter in parameters]


def is_active(parameter: Parameter, earlier: Params) -> bool:
    conditions = parameter.get("when", {}).items()
    return all(parent in earlier and earlier[parent] in values for parent, values in conditions)


def peak(offset: Array) -> float:
    """Rises from 0 and flattens towards 1."""
    return float(1 - 1 / (1 + np.geomspace(3, 12, len(offset)) @ offset**2))


def bowl(offset: Array) -> float:
    return float(np.linspace(2, 8, len(offset)) @ offset**2)


def cone(offset: Array) -> float:
    return float(np.sqrt(0.01 + bowl(offset)) - 0.1)


def bent_valley(offset: Array) -> float:
    return float(np.log1p(rosenbrock(offset / 2)))
