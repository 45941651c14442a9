"""Optuna's distributions as nninf's parameters.

A scale says how one distribution's values are written for nninf. `encode` takes a value from any range, and
the distribution that it was drawn from; `decode` gives a value of the distribution that is being asked for.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

from optuna.distributions import BaseDistribution, CategoricalDistribution, FloatDistribution, IntDistribution

# The limits of a space.
_MOST_VALUES = 10_000
_LARGEST_WHOLE = 10**15
_LARGEST_REAL = 1e100

_ON_A_STEP = 1e-8  # in steps: Optuna's own tolerance


@dataclass(frozen=True)
class Scale(ABC):
    distribution: Any
    is_absolute: ClassVar[bool] = True  # a value has one code, whatever its range

    @abstractmethod
    def parameter(self) -> dict[str, Any]:
        """As in a space file, without a name."""

    def encode(self, value: Any, drawn_from: BaseDistribution) -> Any:
        return float(value)

    def decode(self, code: Any, asked: BaseDistribution) -> Any:
        return code

    def levels(self) -> range | None:
        """Its codes, if a condition can list them."""
        return None

    def nearest(self, code: Any) -> Any:
        """The nearest code that the parameter allows."""
        parameter = self.parameter()
        code = min(max(code, parameter["low"]), parameter["high"])
        return round(code) if parameter["type"] == "integer" else code

    def middle(self) -> Any:
        parameter = self.parameter()
        low, high = parameter["low"], parameter["high"]
        return self.nearest(math.sqrt(low * high) if parameter.get("log") else (low + high) / 2)

    def suits(self, distribution: BaseDistribution) -> bool:
        return bool(distribution == self.distribution)


class Real(Scale):
    def parameter(self) -> dict[str, Any]:
        given = self.distribution
        return {"type": "real", "low": given.low, "high": given.high, "log": given.log}


class LogInteger(Real):
    def parameter(self) -> dict[str, Any]:
        return super().parameter() | {"type": "integer"}

    def levels(self) -> range | None:
        return _if_listable(range(self.distribution.low, self.distribution.high + 1))


class Steps(Scale):
    """By the number of steps from the low end."""

    def parameter(self) -> dict[str, Any]:
        return {"type": "integer", "low": 0, "high": _steps(self.distribution)}

    def encode(self, value: Any, drawn_from: BaseDistribution) -> Any:
        steps = float((value - self.distribution.low) / self.distribution.step)
        return round(steps) if abs(steps - round(steps)) < _ON_A_STEP else steps

    def decode(self, code: Any, asked: BaseDistribution) -> Any:
        return _after_steps(self.distribution, code)

    def levels(self) -> range | None:
        return _if_listable(range(_steps(self.distribution) + 1))


class Choice(Scale):
    """By index. A value that is no longer among the choices is -1."""

    def parameter(self) -> dict[str, Any]:
        if levels := self.levels():
            return {"type": "choice", "values": list(levels)}
        return {"type": "integer", "low": 0, "high": len(self.distribution.choices) - 1}

    def encode(self, value: Any, drawn_from: BaseDistribution) -> Any:
        try:
            return int(self.distribution.to_internal_repr(value))
        except ValueError:
            return -1

    def decode(self, code: Any, asked: BaseDistribution) -> Any:
        return asked.to_external_repr(code)  # the objective's own object, and not a storage's equal of it

    def levels(self) -> range | None:
        return _if_listable(range(len(self.distribution.choices)))

    def nearest(self, code: Any) -> Any:
        return max(code, 0)

    def middle(self) -> Any:
        return 0


class Share(Scale):
    """By the share of the way through the range, for one that is beyond the limits of a space."""

    def parameter(self) -> dict[str, Any]:
        return {"type": "real", "low": 0.0, "high": 1.0}

    def encode(self, value: Any, drawn_from: BaseDistribution) -> Any:
        return _share_of(self.distribution, value)

    def decode(self, code: Any, asked: BaseDistribution) -> Any:
        return _at_share(asked, code)


class OwnShare(Share):
    """By the share of the way through each trial's own range, for one that depends on other parameters."""

    is_absolute = False

    def encode(self, value: Any, drawn_from: BaseDistribution) -> Any:
        return _share_of(drawn_from, value)

    def suits(self, distribution: BaseDistribution) -> bool:
        return is_numeric(distribution)


OWN_SHARE = OwnShare(FloatDistribution(0, 1))


def is_numeric(distribution: BaseDistribution) -> bool:
    return isinstance(distribution, FloatDistribution | IntDistribution)


def first_value(distribution: Any) -> Any:
    return distribution.low if is_numeric(distribution) else distribution.choices[0]


def scale_of(name: str, distribution: BaseDistribution) -> Scale:
    match distribution:
        case CategoricalDistribution():
            return Choice(distribution)
        case FloatDistribution(low=low, high=high, step=None, log=log):
            smallest = min(high - low, low) if log else high - low
            fits = max(-low, high) <= _LARGEST_REAL and smallest >= 1 / _LARGEST_REAL
            return Real(distribution) if fits else Share(distribution)
        case IntDistribution(high=high, log=True):
            return LogInteger(distribution) if high <= _LARGEST_WHOLE else Share(distribution)
        case FloatDistribution() | IntDistribution():
            return Steps(distribution) if _steps(distribution) <= _LARGEST_WHOLE else Share(distribution)
    raise TypeError(f"parameter {name!r} has {distribution}, but must have one of Optuna's own distributions")


def _if_listable(levels: range) -> range | None:
    return levels if len(levels) <= _MOST_VALUES else None


def _steps(distribution: Any) -> int:
    width, step = distribution.high - distribution.low, distribution.step
    return int(width // step if isinstance(distribution, IntDistribution) else round(width / step))


def _after_steps(distribution: Any, steps: int) -> Any:
    return min(distribution.low + steps * distribution.step, distribution.high)


def _ends(distribution: Any) -> tuple[float, float]:
    """Half a step beyond the bounds, so that every value has a share. Halved, so that no width overflows."""
    margin = (distribution.step or 0) / 2
    low, high = distribution.low - margin, distribution.high + margin
    return (math.log(low) / 2, math.log(high) / 2) if distribution.log else (low / 2, high / 2)


def _share_of(distribution: Any, value: Any) -> float:
    low, high = _ends(distribution)
    position = (math.log(value) if distribution.log else value) / 2
    return float((position - low) / (high - low)) if high > low else 0.5


def _at_share(distribution: Any, share: float) -> Any:
    low, high = _ends(distribution)
    position = 2 * min(low + share * (high - low), high)
    value = min(
        max(math.exp(position) if distribution.log else position, distribution.low), distribution.high
    )
    if distribution.step is None:
        return float(value)
    value = _after_steps(distribution, round((value - distribution.low) / distribution.step))
    if isinstance(distribution, FloatDistribution) or distribution.step > 1:
        return value
    # Optuna stores a float, and 2⁶³ - 1 would come back as 2⁶³.
    stored = float(value)
    if not distribution.low <= stored <= distribution.high:
        stored = math.nextafter(stored, -math.inf if stored > distribution.high else math.inf)
    return int(stored) if distribution.low <= stored <= distribution.high else value
