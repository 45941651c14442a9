"""Finished runs on disk, one small file each, so that a benchmark resumes where it stopped."""

import hashlib
import json
import os
from dataclasses import asdict
from functools import cache
from pathlib import Path

from .campaign import Run
from .methods import PEERS, Method


@cache
def build_id() -> str:
    """Names the library under test, so that another build's runs are never taken for its own."""
    return hashlib.sha256(Path(os.environ["NNINF_LIBRARY"]).read_bytes()).hexdigest()[:12]


class Store:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def load(self, method: Method, problem: str, seed: int) -> Run | None:
        path = self._path(method, problem, seed)
        return Run(**json.loads(path.read_text())) if path.exists() else None

    def save(self, method: Method, problem: str, seed: int, run: Run) -> None:
        path = self._path(method, problem, seed)
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = path.with_suffix(f".{os.getpid()}")
        partial.write_text(json.dumps(asdict(run)))
        partial.replace(path)

    def _path(self, method: Method, problem: str, seed: int) -> Path:
        folder = self._folder if method in PEERS else self._folder / f"build-{build_id()}"
        return folder / method.name / problem / f"{seed}.json"
