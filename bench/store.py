"""Finished runs on disk, so that a benchmark resumes where it stopped."""

import hashlib
import json
import os
from dataclasses import asdict
from functools import cache
from pathlib import Path

from . import run_lines
from .campaign import Run
from .methods import PEERS, Method

FIRST_REPORTING_SEED = 100  # those below are for tuning


@cache
def build_id() -> str:
    """Names the library under test, so that another build's runs are never taken for its own."""
    return hashlib.sha256(Path(os.environ["NNINF_LIBRARY"]).read_bytes()).hexdigest()[:12]


class Store:
    """nninf's runs are a file each, in `folder`. A peer's are the lines of one file.

    The peers' runs on reporting seeds go to `peer_folder`, if given, which is under version control.
    """

    def __init__(self, folder: Path, peer_folder: Path | None = None) -> None:
        self._folder = folder
        self._peer_folder = peer_folder

    def load(self, method: Method, problem: str, seed: int) -> Run | None:
        if method in PEERS:
            return run_lines.read(self._peer_path(method, seed), problem, seed)
        path = self._own_path(method, problem, seed)
        return Run(**json.loads(path.read_text())) if path.exists() else None

    def save(self, method: Method, problem: str, seed: int, run: Run) -> None:
        if method in PEERS:
            run_lines.append(self._peer_path(method, seed), problem, seed, run)
            return
        path = self._own_path(method, problem, seed)
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = path.with_suffix(f".{os.getpid()}")
        partial.write_text(json.dumps(asdict(run)))
        partial.replace(path)

    def _own_path(self, method: Method, problem: str, seed: int) -> Path:
        return self._folder / f"build-{build_id()}" / method.name / problem / f"{seed}.json"

    def _peer_path(self, method: Method, seed: int) -> Path:
        folder = self._peer_folder if self._peer_folder and seed >= FIRST_REPORTING_SEED else self._folder
        return folder / f"{method.name}.txt"
