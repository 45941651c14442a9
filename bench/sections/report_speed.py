"""How the CPU time of `nninf report` grows with the table. Every figure comes from one run."""

from pathlib import Path

from ..document import figure, markdown_table
from ..plan import Plan
from .command import bowl_table, seconds_of

FEW_ROWS = 200
FEW_PARAMETERS = 10


def report_speed(plan: Plan, images: Path) -> str:
    parameters, rows = (10, 100) if plan.quick else (100, 10_000)
    pairs = {
        f"{parameters:,} parameters, with {FEW_ROWS} rows": [
            (FEW_ROWS, count, False) for count in (parameters, 10 * parameters)
        ],
        f"{rows:,} rows, of {FEW_PARAMETERS} parameters": [
            (count, FEW_PARAMETERS, False) for count in (rows, 10 * rows)
        ],
        "the same, declared noisy": [(count, FEW_PARAMETERS, True) for count in (rows, 10 * rows)],
    }
    lines = []
    for label, tables in pairs.items():
        (small, _), (large, size) = (_cost(*table, plan.seeds[0]) for table in tables)
        lines.append([label, *map(figure, (small, large, large / small, size / 1000))])
    header = ["seconds of CPU", "that table", "ten times as many", "ratio", "the larger's page, kB"]
    return markdown_table(header, lines)


def _cost(rows: int, parameters: int, noisy: bool, seed: int) -> tuple[float, int]:
    """The seconds of CPU, and the page's bytes."""
    with bowl_table(rows, parameters, noisy, seed) as folder:
        return seconds_of(folder, "report", "--html", "page.html"), (folder / "page.html").stat().st_size
