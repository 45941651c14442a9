"""The keyword options of `Optimizer` and `minimize`, as the C API's JSON."""

import json
from collections.abc import Iterable, Mapping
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
        options["pretrain"] = _campaigns(options["pretrain"], space)
    return to_json("options", options)


def normal_space(space: bytes) -> Any:
    return json.loads(call_for_text("check_space", space))


def _network(network: object) -> Any:
    if not isinstance(network, Network):
        raise refuse("network", network, "an nninf.Network or ExternalNetwork; nninf.from_torch makes one")
    layers, weights = to_json("network.layers", network.layers), bytes(network.weights)
    return json.loads(call_for_text("network_json", layers, weights, len(weights)))


def _campaigns(given: Any, space: bytes | None) -> Any:
    described = None if space is None else normal_space(space)
    if not isinstance(given, Mapping):
        return _earlier_results("pretrain", given, described)
    for name in given:
        if not isinstance(name, str):
            raise refuse("a name in pretrain", name, "a string")
    return {name: _earlier_results(f"pretrain[{name!r}]", rows, described) for name, rows in given.items()}


def _earlier_results(where: str, pairs: Any, space: dict[str, Any] | None) -> list[dict[str, Any]]:
    if not isinstance(pairs, Iterable) or isinstance(pairs, str | Mapping):
        raise refuse(where, pairs, "a list of (params, value) pairs, or a DataFrame")
    if is_frame(pairs):
        if space is None:
            raise refuse("space", space, "given, to say which columns of pretrain to read")
        return _results_in_frame(where, pairs, space)
    read_params = flat_params if space is None else Settings(space).params
    results = []
    for i, pair in enumerate(pairs):
        field = f"{where}[{i}]"
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise refuse(field, pair, "a (params, value) pair")
        row: dict[str, Any] = {"params": read_params(field, pair[0])}
        if isinstance(pair[1], Mapping):
            row["values"] = Outcomes(space or {"objectives": []}).values(f"{field}'s value", pair[1])
        else:
            row["value"] = finite_number(f"{field}'s value", pair[1])
        results.append(row)
    return results


def _results_in_frame(where: str, frame: Any, space: dict[str, Any]) -> list[dict[str, Any]]:
    """Pending and failed rows teach nothing. A named campaign keeps them, so that rows keep their places."""
    outcomes = Outcomes(space)
    rows = experiments(where, frame, Settings(space), outcomes, may_lack_outcomes=True)
    if where == "pretrain" and len(outcomes.names) == 1:
        values = ((row, row["values"].get(outcomes.names[0], FAILED)) for row in rows.values())
        return [{"params": row["params"], "value": value} for row, value in values if value != FAILED]
    blank: dict[str, Any] = {"params": {}, "values": {}}
    return [{key: rows.get(i, blank)[key] for key in blank} for i in range(len(frame))]
