"""Writing figures into a Markdown page."""

import fcntl
import re
from collections.abc import Sequence
from pathlib import Path


def figure(value: float | None, bold: bool = False) -> str:
    """Three significant digits from 1 upwards, and two below."""
    if value is None:
        return "-"
    text = f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}" if abs(value) >= 1 else f"{value:.2g}"
    text = text.replace("e-0", "e-")
    return f"**{text}**" if bold else text


def markdown_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """Padded, so that it also reads well in a terminal. A short row ends in empty cells."""
    cells = [[*row, *[""] * (len(header) - len(row))] for row in (header, *rows)]
    widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    return "\n".join(f"| {' | '.join(map(str.ljust, row, widths))} |" for row in cells)


def page_with(name: str, folder: Path) -> Path:
    """The page that has the section's markers."""
    for page in sorted(folder.glob("*.md")):
        if f"<!-- bench:{name} -->" in page.read_text("utf-8"):
            return page
    raise ValueError(f"section {name!r} must have its markers in a page of {folder}")


def replace_section(page: Path, name: str, text: str) -> None:
    """Put `text` between the page's two markers for `name`, which are appended if it has none."""
    begin, end = f"<!-- bench:{name} -->", f"<!-- /bench:{name} -->"
    section = f"{begin}\n\n{text}\n\n{end}"
    page.parent.mkdir(parents=True, exist_ok=True)
    with page.open("a+", encoding="utf-8") as file:
        fcntl.flock(file, fcntl.LOCK_EX)  # sections may run side by side
        file.seek(0)
        content, found = re.subn(f"{begin}.*?{end}", lambda _: section, file.read(), flags=re.DOTALL)
        file.truncate(0)
        file.write(content if found else f"{content}\n{section}\n")
