"""A choice's descriptors, from an array of any size to what a space's JSON holds."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._errors import InvalidInputError, refuse, relocated
from ._library import call_for_text

_FORM = "a table of numbers, with a row for each value"


def with_plain_descriptors(space: Mapping[str, Any]) -> Mapping[str, Any]:
    """What is wrong with the rest of the space is left for the library to say."""
    parameters = space.get("parameters")
    if not isinstance(parameters, list | tuple):
        return space
    return {**space, "parameters": [_described(parameter) for parameter in parameters]}


def _described(parameter: Any) -> Any:
    if not isinstance(parameter, Mapping) or isinstance(parameter.get("descriptors", {}), Mapping):
        return parameter
    try:
        table = _table(parameter["descriptors"], parameter.get("values", ()))
        function = "float_descriptors_json" if table.dtype == np.float32 else "descriptors_json"
        text = call_for_text(function, table.ctypes.data, table.size, table.shape[1])
    except InvalidInputError as error:
        raise relocated(error, f'parameter "{parameter.get("name")}"', "descriptors") from None
    return {**parameter, "descriptors": json.loads(text)}


def _table(given: Any, labels: Any) -> Any:
    """Contiguous float32 or float64, with NaN for what is missing. Such an array is not copied."""
    if hasattr(given, "columns") and hasattr(given, "loc"):
        given = _in_order(given, list(labels))
    elif hasattr(given, "detach"):  # a PyTorch tensor
        given = given.detach().cpu()
        given = given.numpy() if given.element_size() > 2 else given.float().numpy()
    if isinstance(given, np.ma.MaskedArray):
        given = np.ma.filled(given.astype(float), np.nan)
    if isinstance(given, list | tuple):
        for number, row in enumerate(given, 1):
            if np.ndim(row) != 1 or len(row) != len(given[0]):
                raise refuse(
                    f"row {number} of the descriptors", row, "a list of numbers as long as each other"
                )
    try:
        table = np.asarray(given)
        if table.ndim == 2 and table.dtype.kind in "biufO":
            is_short = table.dtype.kind in "biuf" and np.can_cast(table.dtype, np.float32)
            return np.ascontiguousarray(table, np.float32 if is_short else np.float64)
    except (TypeError, ValueError):
        pass
    raise refuse("descriptors", given, _FORM)


def _in_order(frame: Any, labels: list[Any]) -> Any:
    """A DataFrame's rows by its index, unless that only numbers them."""
    unlisted = [label for label in labels if label not in frame.index]
    if not unlisted:
        frame = frame.loc[labels]
    elif list(frame.index) != list(range(len(frame))):
        raise refuse("a value", unlisted[0], "in the index of the descriptors")
    for name, dtype in frame.dtypes.items():
        if dtype.kind not in "biuf":
            raise refuse(f"the type of the descriptors' column {name!r}", str(dtype), "numeric")
    return frame.to_numpy(float, na_value=np.nan)
