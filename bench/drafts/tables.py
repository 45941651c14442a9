"""A seed's table as CSV, with the role of each column."""

import csv
import io
from dataclasses import dataclass
from random import Random

from .designs import DESIGNS
from .dressing import DRESSINGS
from .sheet import Sheet


@dataclass(frozen=True)
class DressedTable:
    design: str  # one of DESIGNS
    text: str  # the CSV
    outcome: str  # the column to maximise
    settings: frozenset[str]  # the truth
    roles: dict[str, str]  # every other column's kind, named as the functions in DRESSINGS are


def obscure(sheet: Sheet) -> None:
    """Gives some columns names that say nothing, where their values still tell what they are."""
    rng, settings = sheet.rng, list(sheet.settings.values())
    has_coded = any(c.role == "coded" for c in sheet.columns)  # these may be x1, x2, ...
    hidden = {rng.choice("zP" if has_coded else "xP"): settings} if rng.random() < 0.6 else {}
    # Only a design's few levels set a nameless reading apart from a setting.
    if not sheet.led and all(len(set(c.cells)) <= 7 for c in settings):
        hidden[rng.choice("mv")] = [c for c in sheet.columns if c.role in ("measured", "weighed")]
    for prefix, columns in (hidden if any(hidden.values()) else {"P": settings}).items():
        for i, column in enumerate(columns, 1):
            column.name = f"{prefix}{i}"


def dressed_table(seed: int) -> DressedTable:
    rng, design = Random(seed), DESIGNS[seed % len(DESIGNS)]
    sheet = Sheet(rng, design)
    bare = len(sheet.columns)
    while len(sheet.columns) == bare:
        for i in sorted(rng.sample(range(len(DRESSINGS)), rng.randint(1, 4))):
            DRESSINGS[i](sheet)
    if rng.random() < 0.2:
        obscure(sheet)
    order = sorted(range(sheet.size), key=sheet.runs.__getitem__) if rng.random() < 0.5 else range(sheet.size)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(c.name for c in sheet.columns)
    writer.writerows([c.cells[i] for c in sheet.columns] for i in order)
    settings = frozenset(c.name for c in sheet.settings.values())
    roles = {c.name: c.role for c in sheet.columns if c.role not in ("setting", "outcome")}
    return DressedTable(design, text.getvalue(), sheet.outcome.name, settings, roles)
