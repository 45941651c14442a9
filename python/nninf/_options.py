"""The keyword options of `Optimizer` and `minimize`, as the C API's JSON."""

import json
from collections.abc import Iterable
from typing import Any

from ._arguments import flat_params, to_json
from ._errors import refuse
from ._library import call_for_text
from ._network import Network
from ._numbers import finite_number


def options_json(options: dict[str, Any]) -> bytes:
    """The library checks the names and values; only the two that are not plain data need work."""
    options = {name: value for name, value in options.items() if value is not None}
    if "network" in options:
        options["network"] = _network(options["network"])
    if "pretrain" in options:
        options["pretrain"] = _earlier_results(options["pretrain"])
    return to_json("options", options)


def _network(network: object) -> Any:
    if not isinstance(network, Network):
        raise refuse("network", network, "an nninf.Network; nninf.from_torch makes one")
    layers, weights = to_json("network.layers", network.layers), bytes(network.weights)
    return json.loads(call_for_text("network_json", layers, weights, len(weights)))


def _earlier_results(pairs: Any) -> list[dict[str, Any]]:
    if not isinstance(pairs, Iterable):
        raise refuse("pretrain", pairs, "a list of (params, value) pairs")
    results = []
    for i, pair in enumerate(pairs):
        field = f"pretrain[{i}]"
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise refuse(field, pair, "a (params, value) pair")
        results.append(
            {"params": flat_params(field, pair[0]), "value": finite_number(f"{field}'s value", pair[1])}
        )
    return results
