"""Timing the `nninf` command on a generated table."""

import json
import os
import resource
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np


@contextmanager
def bowl_table(rows: int, parameters: int, noisy: bool, seed: int) -> Iterator[Path]:
    """A folder with a space and its results: a bowl with one interaction, at uniform points."""
    names = [f"x{i}" for i in range(parameters)]
    random = np.random.default_rng(seed)
    points = random.random((rows, parameters)).round(4)
    values = (points - 0.3) ** 2 @ (1 / np.arange(1, parameters + 1)) + points[:, 0] * points[:, 1]
    values += random.normal(0, 0.05 if noisy else 0, rows)
    space = {
        "objectives": [{"name": "y", "noisy": noisy}],
        "parameters": [{"name": name, "type": "real", "low": 0, "high": 1} for name in names],
    }
    with TemporaryDirectory() as folder:
        Path(folder, "space.json").write_text(json.dumps(space))
        table, header = np.column_stack([points, values]), ",".join([*names, "y"])
        np.savetxt(Path(folder, "results.csv"), table, "%.6g", ",", header=header, comments="")
        yield Path(folder)


def seconds_of(folder: Path, verb: str, *flags: str) -> float:
    """Of CPU, for a command on that folder's files."""
    command = Path(os.environ["NNINF_LIBRARY"]).parents[1] / "bin/nninf"
    start = _children_seconds()
    words = [str(command), verb, "space.json", "results.csv", *flags]
    subprocess.run(words, cwd=folder, check=True, capture_output=True)
    return _children_seconds() - start


def _children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
