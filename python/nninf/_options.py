"""The keyword options of `Optimizer` and `minimize`, as the C API's JSON."""

import json
from collections.abc import Iterable
from typing import Any

from ._arguments import flat_params, to_json
from ._errors import refuse
from ._frames import experiments
from ._library import call_for_text
from ._network import Network
from ._numbers import finite_number
from ._outcomes import FAILED, Outcomes
from ._rows import is_frame
from ._settings import Settings


def options_json(options: dict[str, Any], space: bytes | None = None) -> bytes:
    """The library checks the names and values; only the two that are not plain data need work."""
    options = {name: value for name, value in options.items() if value is not None}
    if "network" in options:
        options["network"] = _network(options["network"])
    if "pretrain" in options:
        options["pretrain"] = _earlier_results(options["pretrain"], space)
    return to_json("options", options)


def normal_space(space: bytes) -> Any:
    return json.loads(call_for_text("check_space", space))


def _network(network: object) -> Any:
    if not isinstance(network, Network):
        raise refuse("network", network, "an nninf.Network; nninf.from_torch makes one")
    layers, weights = to_json("network.layers", network.layers), bytes(network.weights)
    return json.loads(call_for_text("network_json", layers, weights, len(weights)))


def _earlier_results(pairs: Any, space: bytes | None) -> list[dict[str, Any]]:
    if not isinstance(pairs, Iterable):
        raise refuse("pretrain", pairs, "a list of (params, value) pairs, or a DataFrame")
    if is_frame(pairs):
        if space is None:
            raise refuse("space", space, "given, to say which columns of pretrain to read")
        return _results_in_frame(pairs, normal_space(space))
    read_params = flat_params if space is None else Settings(normal_space(space)).params
    results = []
    for i, pair in enumerate(pairs):
        field = f"pretrain[{i}]"
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise refuse(field, pair, "a (params, value) pair")
        results.append(
            {"params": read_params(field, pair[0]), "value": finite_number(f"{field}'s value", pair[1])}
        )
    return results


def _results_in_frame(frame: Any, space: dict[str, Any]) -> list[dict[str, Any]]:
    """Rows that are pending or failed have nothing to teach."""
    outcomes = Outcomes(space)
    return [
        {"params": row["params"], "value": value}
        for row in experiments("pretrain", frame, Settings(space), outcomes).values()
        if (value := row["values"].get(outcomes.names[0], FAILED)) != FAILED
    ]
