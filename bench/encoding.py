"""Settings as points of the unit cube, for peers that only know reals."""

import numpy as np

from .problems import Array, Parameter, Params, Space


def levels(parameter: Parameter) -> list[object] | None:
    """The values that a parameter can take, or None for a real."""
    if parameter["type"] == "integer":
        return list(range(parameter["low"], parameter["high"] + 1, parameter.get("step", 1)))
    return parameter.get("values")


class UnitCube:
    """A choice is one-hot, an integer or ordinal has equal bins, and a real is scaled."""

    def __init__(self, space: Space) -> None:
        self._parameters = [(p, levels(p)) for p in space["parameters"]]
        widths = [len(p["values"]) if p["type"] == "choice" else 1 for p in space["parameters"]]
        self._splits = np.cumsum(widths)[:-1]
        self.dimension = sum(widths)

    def encode(self, params: Params) -> Array:
        point: list[float] = []
        for parameter, values in self._parameters:
            value = params[parameter["name"]]
            if values is None:
                ends = [parameter["low"], parameter["high"], value]
                low, high, x = np.log(ends) if parameter.get("log") else ends
                point.append((x - low) / (high - low))
            elif parameter["type"] == "choice":
                point.extend(float(value == level) for level in values)
            else:
                point.append((values.index(value) + 0.5) / len(values))
        return np.array(point)

    def decode(self, point: Array) -> Params:
        params: Params = {}
        blocks = np.split(point, self._splits)
        for (parameter, values), block in zip(self._parameters, blocks, strict=True):
            name, u = parameter["name"], float(block[0])
            if values is None:
                low, high = parameter["low"], parameter["high"]
                x = low * (high / low) ** u if parameter.get("log") else low + u * (high - low)
                params[name] = min(max(x, low), high)
            elif parameter["type"] == "choice":
                params[name] = values[int(np.argmax(block))]
            else:
                params[name] = values[min(int(u * len(values)), len(values) - 1)]
        return params
