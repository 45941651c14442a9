import os
from pathlib import Path

import pytest

NATIVE = Path(__file__).parents[2] / "build/native"
os.environ.setdefault("NNINF_LIBRARY", str(NATIVE / "lib/libnninf.so"))


@pytest.fixture(autouse=True)
def scratch_folder_and_built_programs(tmp_path, monkeypatch):
    programs = Path(os.environ.get("NNINF_BINARY", NATIVE / "bin/nninf")).resolve().parent
    monkeypatch.setenv("PATH", str(programs), prepend=os.pathsep)
    monkeypatch.setenv("NNINF_LIBRARY", str(Path(os.environ["NNINF_LIBRARY"]).resolve()))
    monkeypatch.chdir(tmp_path)
