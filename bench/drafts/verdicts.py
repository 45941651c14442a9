"""How a draft of a generated table compares with the truth."""

import logging
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import nninf

from . import DressedTable


@dataclass(frozen=True)
class Verdict:
    wrong: frozenset[str]  # settings that were left out, and other columns that were taken for settings
    doubted: frozenset[str]

    @property
    def is_silently_wrong(self) -> bool:
        """A warning about some other column does not count."""
        return bool(self.wrong) and not self.wrong & self.doubted


def verdict_on(table: DressedTable) -> Verdict:
    logger = logging.getLogger("nninf")
    was_disabled, logger.disabled = logger.disabled, True
    try:
        with TemporaryDirectory() as folder:
            path = Path(folder, "results.csv")
            path.write_text(table.text, "utf-8")
            draft = nninf.draft_space(path, maximize=table.outcome)
    finally:
        logger.disabled = was_disabled
    drafted = {parameter["name"] for parameter in draft["parameters"] if "role" not in parameter}
    return Verdict(table.settings ^ drafted, frozenset(doubt.column or "" for doubt in draft.diagnostics))
