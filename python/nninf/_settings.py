"""Settings of a space's parameters as the C API's JSON: from dicts, a DataFrame, or a row of one."""

import math
import reprlib
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ._arguments import flat_params, to_json
from ._errors import invalid, refuse
from ._numbers import is_blank
from ._rows import columns_json, is_frame, is_series, listed, rows_json
from ._values import ValueReader


class Settings:
    """A dict holds only parameters. A DataFrame and its rows may hold anything else beside them."""

    def __init__(self, space: Mapping[str, Any]) -> None:
        parameters = space["parameters"]
        self._readers = {entry["name"]: ValueReader(entry) for entry in parameters}
        self._mending = {name: reader for name, reader in self._readers.items() if reader.mends_values}
        self._sizes = {entry["name"]: math.prod(entry["shape"]) for entry in parameters if "shape" in entry}
        self.names = list(self._readers)

    def params(self, field: str, params: Any) -> dict[str, Any]:
        """One setting, with arrays flattened."""
        return flat_params(field, self._mended(field, params))

    def some_json(self, field: str, values: Any) -> bytes:
        """The values of some parameters. Here an unknown name or a blank is never passed over."""
        values = dict(values.items()) if is_series(values) else values
        if not hasattr(values, "items"):
            raise refuse(field, values, "a dict of parameter values")
        for name, value in values.items():
            if is_blank(value):
                raise refuse(f"{field}.{name}", value, "a value, or left out")
        return to_json(field, self.params(field, values))

    def rows_json(self, field: str, rows: Any) -> bytes:
        if is_frame(rows):
            return columns_json(field, self._columns(field, rows))
        rows = listed(field, rows)
        as_meant = set(map(type, rows)) == {dict} and all(
            reader.surely_keeps([row.get(name) for row in rows]) for name, reader in self._mending.items()
        )
        return rows_json(field, rows if as_meant else [self._mended(field, row) for row in rows])

    def frame_params(self, field: str, frame: Any) -> list[dict[str, Any]]:
        columns = self._columns(field, frame)
        rows = (dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True))
        return [flat_params(f"{field}[{i}]", row) for i, row in enumerate(rows)]

    def _mended(self, field: str, row: Any) -> Any:
        if type(row) is not dict and is_series(row):
            columns = self._read(field, row.index, [[cell] for cell in row.tolist()])
            return {name: cell for name, (cell,) in columns.items()}
        if not (self._mending and hasattr(row, "items")):
            return row
        readers = self._mending
        return {name: readers[name].value(given) if name in readers else given for name, given in row.items()}

    def _columns(self, field: str, frame: Any) -> dict[str, list[Any]]:
        return self._read(field, frame.columns, [column.tolist() for _, column in frame.items()])

    def _read(self, field: str, headers: Sequence[Any], cells: list[list[Any]]) -> dict[str, list[Any]]:
        """Each parameter's column, if it has one. An array's may be split, as `image[0]`, `image[1]`, ..."""
        columns = {name: cells[at] for name, at in find_columns(field, headers, self.names).items()}
        for name, size in self._sizes.items():
            if name not in columns and size <= len(headers):
                places = find_columns(field, headers, [f"{name}[{i}]" for i in range(size)])
                if len(places) == size:
                    arrays = zip(*(cells[at] for at in places.values()), strict=True)
                    columns[name] = [None if all(map(is_blank, array)) else array for array in arrays]
        if not columns:
            shown = reprlib.repr(self.names)
            raise invalid("missing_column", field, f"{field} has no column for any of the parameters {shown}")
        return {name: self._readers[name].cells(column) for name, column in columns.items()}


def find_columns(field: str, headers: Iterable[Any], names: Sequence[str]) -> dict[str, int]:
    """The position of each name that has a column. As in a CSV, "Flow rate" may stand for `flow_rate`."""
    wanted = set(names)
    exact: dict[str, list[int]] = {}
    near: dict[str, list[int]] = {}
    for at, header in enumerate(map(str, headers)):
        (exact.setdefault(header, []) if header in wanted else near.setdefault(_loose(header), [])).append(at)
    alike = Counter(map(_loose, names))
    found = {}
    for name in names:
        places = exact.get(name) or (near.get(_loose(name), []) if alike[_loose(name)] == 1 else [])
        if len(places) > 1:
            raise invalid(
                "repeated_name",
                field,
                f"{field} has {len(places)} columns for {name!r}, but must have only one",
                column=name,
            )
        if places:
            found[name] = places[0]
    return found


def _loose(name: str) -> str:
    return name.strip().casefold().replace("_", " ").replace("-", " ")
