"""The fields of work that the tables come from, as subjects.txt lists them."""

from pathlib import Path
from typing import NamedTuple


class Entry(NamedTuple):
    name: str
    short: str
    unit: str = ""
    spec: str = ""
    kind: str = ""

    @property
    def span(self) -> tuple[float, float, float]:
        low, high, step = map(float, self.spec.split()[:3])
        return low, high, step


Subject = dict[str, list[Entry]]  # by kind


def parse(paragraph: str) -> Subject:
    subject: Subject = {"weighed": []}
    for line in paragraph.splitlines():
        kind, entries = line.split(": ")
        subject.setdefault(kind, []).extend(Entry._make([*e.split(","), kind]) for e in entries.split("; "))
    return subject


_PARAGRAPHS = Path(__file__).with_suffix(".txt").read_text(encoding="utf-8").split("\n\n")
SUBJECTS = [parse(paragraph) for paragraph in _PARAGRAPHS[1:]]  # the first explains the format
