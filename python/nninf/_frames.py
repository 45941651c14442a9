"""Trials as a DataFrame, and a DataFrame as experiments."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from ._errors import InvalidInputError, invalid, relocated
from ._numbers import is_blank
from ._outcomes import FAILED, Outcomes
from ._settings import Settings, find_columns
from ._trial import Params, Trial

if TYPE_CHECKING:
    import pandas

# What a results table may hold in place of a number, beside NaN and the infinities.
_FAILURE_WORDS = frozenset({"failed", "fail", "error", "#div/0!", "#num!", "#value!"})

Role = tuple[str, str]  # what a column holds, and of which outcome
_STATE, _FAILED_OUTCOMES = ("state", ""), ("failed_outcomes", "")


def to_dataframe(
    trials: Sequence[Trial], parameters: Sequence[Mapping[str, Any]], outcomes: Sequence[str]
) -> "pandas.DataFrame":
    """Parameters that only earlier trials have come last, so that they never take a result's name."""
    try:
        import pandas
    except ImportError:
        raise ImportError("to_dataframe needs pandas: pip install pandas") from None

    rows = [_without_inactive(trial.params, parameters) for trial in trials]

    def settings(name: str, is_choice: bool = True) -> Any:
        cells = [row.get(name) for row in rows]
        kinds = set(map(type, cells))
        if kinds in ({bool, type(None)}, {int, type(None)}):
            with suppress(TypeError, OverflowError):  # beyond 64 bits
                return pandas.array(cells, dtype="boolean" if bool in kinds else "Int64")
        return np.array(cells, dtype=object) if is_choice and kinds - {type(None)} == {int, float} else cells

    columns = {entry["name"]: settings(entry["name"], entry["type"] == "choice") for entry in parameters}
    dropped = dict.fromkeys(name for trial in trials for name in trial.params if name not in columns)
    for name, column in _results(trials, outcomes) + [(name, settings(name)) for name in dropped]:
        columns[_unused(name, columns)] = column
    return pandas.DataFrame(columns, index=pandas.Index([trial.id for trial in trials], name="id"))


def _without_inactive(params: Params, parameters: Sequence[Mapping[str, Any]]) -> Params:
    """A trial keeps the value that it had before the parameter became conditional, but a table does not."""
    row = dict(params)
    for entry in parameters:
        for name, values in entry.get("when", {}).items():
            given = row.get(name)
            if not any(
                value == given and isinstance(value, bool) == isinstance(given, bool) for value in values
            ):
                row.pop(entry["name"], None)
    return row


def _results(trials: Sequence[Trial], outcomes: Sequence[str]) -> list[tuple[str, Any]]:
    results: list[tuple[str, Any]] = [
        (outcome, np.array([trial.values.get(outcome) for trial in trials], dtype=float))
        for outcome in outcomes
    ]
    for outcome in outcomes:
        errors = np.array([trial.stderrs.get(outcome) for trial in trials], dtype=float)
        if len(outcomes) == 1:
            results.append(("stderr", errors))
        elif not np.isnan(errors).all():
            results.append((f"{outcome}_stderr", errors))
    results.append(("state", [trial.state for trial in trials]))
    for name in ("failure", "failed_outcomes"):
        if any(cells := [getattr(trial, name) for trial in trials]):
            results.append((name, cells))
    return results


def _unused(name: str, taken: Collection[str]) -> str:
    """A parameter or an outcome keeps its name, and another column that would share it gives way."""
    while name in taken:
        name += "_"
    return name


def experiments(
    field: str, frame: Any, settings: Settings, outcomes: Outcomes, may_lack_outcomes: bool = False
) -> dict[int, Any]:
    """The rows by position, as the C API's experiments, which may lie outside the space.

    A blank result is still to come, unless `state` or `failed_outcomes` says that it failed. A row that is
    blank, or whose `state` is cancelled or retracted, is left out.
    """
    names = outcomes.names
    columns = _result_columns(field, frame, settings.names, names)
    lacking = [name for name in names if ("value", name) not in columns]
    if lacking and (lacking == names or not may_lack_outcomes):
        message = f"{field} has no column for the outcome {lacking[0]!r}"
        raise invalid("missing_column", field, message, column=lacking[0])
    found = {}
    for i, params in enumerate(settings.frame_params(field, frame)):
        row = {role: column[i] for role, column in columns.items() if not is_blank(column[i])}
        state = str(row.get(_STATE))
        if state in ("cancelled", "retracted") or (not row and all(map(is_blank, params.values()))):
            continue
        failed = row.get(_FAILED_OUTCOMES)
        given = dict.fromkeys(failed if isinstance(failed, list) else [], np.nan)
        given |= {name: _from_text(row["value", name]) for name in names if ("value", name) in row}
        if state == FAILED and not given:
            given = dict.fromkeys(names, np.nan)
        values = outcomes.values(f"{field}[{i}]", given)
        errors = {name: _from_text(row.get(("stderr", name))) for name in values}
        stderrs = outcomes.standard_errors(errors, values)
        found[i] = {"params": params, "values": values, "stderrs": stderrs, "earlier": True}
    return found


@contextmanager
def errors_by_row(field: str, positions: Sequence[int]) -> Iterator[None]:
    """The library numbers the experiments that it gets, and knows nothing of the rows left out."""
    try:
        yield
    except InvalidInputError as error:
        path = error.diagnostic.field or ""
        for sent, position in enumerate(positions):
            if path.startswith(own := f"experiments[{sent}]"):
                row = f"{field}[{position}]"
                raise relocated(error, row, row + path.removeprefix(own).removeprefix(".params")) from None
        raise


def _result_columns(
    field: str, frame: Any, parameters: Sequence[str], outcomes: Sequence[str]
) -> dict[Role, list[Any]]:
    """Under the names that `to_dataframe` gives them, or that a CSV may."""
    headers = [(name, ("value", name)) for name in outcomes]
    headers += [(f"{name}_stderr", ("stderr", name)) for name in outcomes]
    if len(outcomes) == 1:
        headers += [(header, ("stderr", outcomes[0])) for header in ("standard_error", "stderr")]
    headers += [("state", _STATE), ("failed_outcomes", _FAILED_OUTCOMES)]
    roles: dict[str, Role] = {name: ("parameter", name) for name in parameters}
    for header, role in headers:
        roles[_unused(header, roles)] = role
    places = find_columns(field, frame.columns, list(roles))
    return {roles[name]: frame.iloc[:, at].tolist() for name, at in places.items() if name not in parameters}


def _from_text(cell: Any) -> Any:
    """One "failed" in a column makes pandas read all of its numbers as text."""
    if isinstance(cell, str):
        with suppress(ValueError):
            return np.nan if cell.strip().lower() in _FAILURE_WORDS else float(cell)
    return cell
