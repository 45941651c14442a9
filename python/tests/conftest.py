import os
import signal
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
if sys.platform == "linux":  # elsewhere, these test an installed wheel
    os.environ.setdefault("NNINF_LIBRARY", str(ROOT / "build/native/lib/libnninf.so"))


@pytest.fixture(autouse=True)
def children_import_this_checkout(monkeypatch):
    if "NNINF_LIBRARY" in os.environ:
        monkeypatch.setenv("PYTHONPATH", str(ROOT / "python"))


@pytest.fixture(autouse=True)
def ctrl_c_interrupts():
    """A shell starts its background jobs with the signal ignored."""
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, earlier)


@pytest.fixture
def space():
    return {
        "objectives": [{"name": "yield", "goal": "maximize"}],
        "parameters": [
            {"name": "rate", "type": "real", "low": 1e-4, "high": 0.2, "log": True},
            {"name": "minutes", "type": "integer", "low": 5, "high": 90, "step": 5},
            {"name": "molarity", "type": "ordinal", "values": [0.05, 0.1, 1]},
            {"name": "solvent", "type": "choice", "values": ["water", "éthanol"]},
        ],
    }


@pytest.fixture
def row():
    return {"rate": 0.01, "minutes": 30, "molarity": 0.1, "solvent": "éthanol"}


@pytest.fixture
def square():
    return {
        "objectives": [{"name": "loss", "goal": "minimize"}],
        "parameters": [{"name": name, "type": "real", "low": 0, "high": 1} for name in "xy"],
    }
