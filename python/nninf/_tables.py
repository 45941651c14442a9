"""Tables as files, and the space that one suggests."""

import json
import logging
from collections.abc import Iterable
from typing import Any

from ._arguments import FilePath, read_file, text_bytes, to_json
from ._errors import Diagnostic, refuse
from ._library import call_for_text

Columns = str | Iterable[str]

_SETTLED_BY = {"doubtful_setting": "ignore", "doubtful_omission": "include"}


class Draft(dict[str, Any]):
    """A space, to edit or to give to `Optimizer`. `notes` says what was assumed, and what was left out.

    `diagnostics` holds its doubts, whose messages are also the last of the notes.
    """

    notes: list[str]
    diagnostics: list[Diagnostic]


def table_bytes(field: str, path: FilePath, sheet: str | None) -> bytes:
    return _in_sheet(read_file(field, path), sheet)


def draft_space(
    table: Any,
    *,
    maximize: Columns = (),
    minimize: Columns = (),
    settings: Columns = (),
    include: Columns = (),
    ignore: Columns = (),
    blocks: Columns = (),
    sheet: str | None = None,
) -> Draft:
    """A space that fits a table of results: the path of a CSV file or an .xlsx workbook, or a DataFrame.

    It may also be a sheet of factors, with the columns name, and low and high or values.
    `maximize` and `minimize` name the outcomes' columns. `settings` names the settings outright. Without it,
    those in `include` are settings whatever they look like, and those in `ignore` are not. `blocks` names
    plates, days or the like. The notes also go to the logger "nninf", and so by default to stderr.
    """
    is_frame = hasattr(table, "columns") and hasattr(table, "to_csv")
    content = _in_sheet(table.to_csv(index=False).encode() if is_frame else read_file("table", table), sheet)
    roles = {
        "maximize": maximize,
        "minimize": minimize,
        "settings": settings,
        "include": include,
        "ignore": ignore,
        "blocks": blocks,
    }
    columns = to_json("columns", {role: _names(role, names) for role, names in roles.items()})
    reply = json.loads(call_for_text("draft_space", content, len(content), columns))
    draft = Draft(reply["space"])
    draft.notes = reply["notes"]
    draft.diagnostics = [Diagnostic(**each) for each in reply["diagnostics"]]
    logger = logging.getLogger("nninf")
    assumed = draft.notes[: len(draft.notes) - len(draft.diagnostics)]
    logger.warning("the space is drafted from the table:\n  %s", "\n  ".join(assumed))
    for doubt in draft.diagnostics:
        argument = _SETTLED_BY.get(doubt.code)
        logger.warning(
            "warning: %s%s", doubt.message, f" with {argument}={doubt.column!r}" if argument else ""
        )
    return draft


def _in_sheet(content: bytes, sheet: str | None) -> bytes:
    if sheet is None:
        return content
    return call_for_text("sheet_as_csv", content, len(content), text_bytes("sheet", sheet)).encode()


def _names(role: str, names: Columns) -> list[str]:
    if isinstance(names, str):
        return [names]
    if not isinstance(names, Iterable):
        raise refuse(role, names, "a column's name, or a list of them")
    return list(names)
