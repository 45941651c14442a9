"""Regret curves in a compact text file, a line a run.

A line is the problem, the seed, and the curve's steps to three significant digits.
`branin-2 100 12.5*3 .71 2e-5*46` stays at 12.5 for three trials, at 0.71 for one, and so on.
"""

from functools import lru_cache
from itertools import groupby
from pathlib import Path

from .campaign import Run


def append(path: Path, problem: str, seed: int, run: Run) -> None:
    steps = [(text, len(list(same))) for text, same in groupby(map(_short, run.regret))]
    curve = " ".join(text if trials == 1 else f"{text}*{trials}" for text, trials in steps)
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a", encoding="utf-8") as file:
        file.write(f"{problem} {seed} {curve}\n")


def read(path: Path, problem: str, seed: int) -> Run | None:
    if not path.exists():
        return None
    status = path.stat()
    if not (curve := _curves(path, status.st_mtime_ns, status.st_size).get((problem, seed))):
        return None
    steps = (step.partition("*") for step in curve.split())
    return Run([float(text) for text, _, trials in steps for _ in range(int(trials or 1))])


def _short(regret: float) -> str:
    text = f"{regret:.3g}".replace("e-0", "e-").replace("e+0", "e")
    return text[1:] if text.startswith("0.") else text


@lru_cache(maxsize=32)
def _curves(path: Path, *version: int) -> dict[tuple[str, int], str]:
    """`version` only keys the cache, so that a file is read again once it has changed."""
    lines = (line.split(maxsplit=2) for line in path.read_text(encoding="utf-8").splitlines())
    return {(problem, int(seed)): curve for problem, seed, curve in lines}
