"""Optuna's distributions as nninf's parameters. Choices and stepped floats go by index."""

from typing import Any

from optuna.distributions import BaseDistribution, CategoricalDistribution, FloatDistribution, IntDistribution


def to_parameter(name: str, distribution: BaseDistribution) -> dict[str, Any]:
    match distribution:
        case CategoricalDistribution(choices=choices):
            return {"name": name, "type": "choice", "values": [str(i) for i in range(len(choices))]}
        case FloatDistribution(low=low, high=high, step=None, log=log):
            return {"name": name, "type": "real", "low": low, "high": high, "log": log}
        case FloatDistribution(high=high):
            return {"name": name, "type": "integer", "low": 0, "high": to_nninf(distribution, high)}
        case IntDistribution(low=low, high=high, step=step, log=log):
            scale = {"log": True} if log else {"step": step}
            return {"name": name, "type": "integer", "low": low, "high": high} | scale
    raise TypeError(f"parameter {name!r} has {distribution}, but must have one of Optuna's own distributions")


def to_nninf(distribution: BaseDistribution, value: Any) -> Any:
    if isinstance(distribution, CategoricalDistribution):
        return str(int(distribution.to_internal_repr(value)))
    if isinstance(distribution, FloatDistribution) and distribution.step is not None:
        return round((value - distribution.low) / distribution.step)
    return value


def to_optuna(distribution: BaseDistribution, value: Any) -> Any:
    if isinstance(distribution, CategoricalDistribution):
        return distribution.choices[int(value)]
    if isinstance(distribution, FloatDistribution) and distribution.step is not None:
        return float(min(distribution.low + value * distribution.step, distribution.high))
    return value
