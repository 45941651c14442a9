"""How the CPU time of `nninf report` grows with the table. Every figure comes from one run."""

import json
import os
import resource
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from ..document import figure, markdown_table
from ..plan import Plan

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
    """The seconds of CPU, and the page's bytes, for a bowl with one interaction at uniform points."""
    names = [f"x{i}" for i in range(parameters)]
    random = np.random.default_rng(seed)
    points = random.random((rows, parameters)).round(4)
    values = (points - 0.3) ** 2 @ (1 / np.arange(1, parameters + 1)) + points[:, 0] * points[:, 1]
    values += random.normal(0, 0.05 if noisy else 0, rows)
    space = {
        "objectives": [{"name": "y", "noisy": noisy}],
        "parameters": [{"name": name, "type": "real", "low": 0, "high": 1} for name in names],
    }
    command = Path(os.environ["NNINF_LIBRARY"]).parents[1] / "bin/nninf"
    with TemporaryDirectory() as folder:
        Path(folder, "space.json").write_text(json.dumps(space))
        table, header = np.column_stack([points, values]), ",".join([*names, "y"])
        np.savetxt(Path(folder, "results.csv"), table, "%.6g", ",", header=header, comments="")
        start = _children_seconds()
        words = [str(command), "report", "space.json", "results.csv", "--html", "page.html"]
        subprocess.run(words, cwd=folder, check=True, capture_output=True)
        return _children_seconds() - start, Path(folder, "page.html").stat().st_size


def _children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
