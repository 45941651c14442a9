"""SciPy's `bounds` and `x0` as a space, and its trials as vectors."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InvalidInputError, refuse
from ._numbers import finite_array
from ._trial import Params

Vector = NDArray[np.float64]


class Box:
    """The parameters `x0`, `x1`, ..., and the `start` among them if one is given."""

    def __init__(self, bounds: Any, start: Any) -> None:
        point = None if start is None else np.atleast_1d(finite_array("x0", start))
        self._pairs = _pairs(bounds, 1 if point is None else len(point))
        self.start: Params | None = None
        if point is not None:
            if point.shape != (len(self._pairs),):
                raise refuse("x0", start, f"one number for each of the {len(self._pairs)} bounds")
            for i, (value, (low, high)) in enumerate(zip(point.tolist(), self._pairs, strict=True)):
                if not low <= value <= high:
                    raise refuse(f"x0[{i}]", value, f"within its bounds, {low} to {high}")
            self.start = {f"x{i}": value for i, value in enumerate(point.tolist())}

    def space(self, noisy: bool) -> dict[str, Any]:
        """A fixed input is a parameter with one value, so trials, studies and networks still have it."""
        parameters = [
            {"name": f"x{i}", "type": "real", "low": low, "high": high}
            if low < high
            else {"name": f"x{i}", "type": "ordinal", "values": [low]}
            for i, (low, high) in enumerate(self._pairs)
        ]
        return {
            "objectives": [{"name": "value", "goal": "minimize", "noisy": noisy}],
            "parameters": parameters,
        }


def to_vector(params: Params) -> Vector:
    return np.array(list(params.values()), dtype=float)


def _pairs(bounds: Any, inputs: int) -> list[list[float]]:
    """As in SciPy, a `Bounds` of single numbers holds for all `inputs`."""
    rule = "a (low, high) pair for each input"
    is_scipy = hasattr(bounds, "lb") and hasattr(bounds, "ub")
    try:
        if is_scipy:
            lows, highs = np.broadcast_arrays(
                finite_array("bounds.lb", bounds.lb), finite_array("bounds.ub", bounds.ub)
            )
            listed = list(np.column_stack([lows, highs])) * (inputs if lows.size == 1 else 1)
        else:
            listed = list(bounds)
    except InvalidInputError:
        raise
    except (TypeError, ValueError):
        raise refuse("bounds", bounds, rule) from None
    array = finite_array("bounds", listed)
    if array.ndim != 2 or array.shape[1] != 2:
        raise refuse("bounds", bounds, rule)
    pairs: list[list[float]] = array.tolist()
    for i, (low, high) in enumerate(pairs):
        if low > high:
            raise refuse(f"bounds[{i}]", (low, high), "in order, with low at most high")
    return pairs
