import csv
import io
import json
import os
import shutil
import subprocess
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


class Command:
    """The nninf program, run in a scratch folder."""

    root = ROOT
    binary = Path(os.environ.get("NNINF_BINARY", ROOT / "build/native/bin/nninf")).resolve()

    def __call__(self, *words, status=0, stdin=""):
        done = subprocess.run(
            [self.binary, *map(str, words)], input=stdin, capture_output=True, encoding="utf-8", timeout=120
        )
        assert done.returncode == status, done.stderr
        done.rows = list(csv.DictReader(io.StringIO(done.stdout)))
        return done

    def start(self, *words):
        pipe = subprocess.PIPE
        return subprocess.Popen([self.binary, *map(str, words)], stdout=pipe, stderr=pipe, encoding="utf-8")

    @staticmethod
    def case(name):
        """A copy of a small file that was once misread."""
        return shutil.copy(ROOT / "tests/cli/cases" / name, name)

    @staticmethod
    def file(text, path="results.csv", encoding="utf-8"):
        Path(path).write_bytes(text.encode(encoding))
        return path

    def read(self, *words):
        """The rows that the command makes of a table, as lists of cells, and its stderr."""
        done = self("report", *words, "--csv", "read.csv")
        with Path("read.csv").open(newline="", encoding="utf-8") as file:
            return list(csv.reader(file))[1:], done.stderr

    @staticmethod
    def wait_until(condition):
        deadline = time.monotonic() + 30
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.01)

    @staticmethod
    def trials(*latest):
        """The trials of study.jsonl whose latest event is one of these, each as its lines merged."""
        trials = {}
        for event in map(json.loads, Path("study.jsonl").read_text("utf-8").split("\n")[1:-1]):
            trials.setdefault(event["id"], {}).update(event)
        return [trial for trial in trials.values() if trial["event"] in latest]

    @staticmethod
    def space(*parameters, goal="minimize", **more):
        space = {"objectives": [{"name": "y", "goal": goal}], "parameters": parameters, **more}
        Path("space.json").write_text(json.dumps(space))
        return "space.json"

    @staticmethod
    def real(name, low=0, high=1, **more):
        return {"name": name, "type": "real", "low": low, "high": high, **more}

    @staticmethod
    def choice(name, *values):
        return {"name": name, "type": "choice", "values": values}

    @staticmethod
    def table(rows, path="results.csv"):
        with Path(path).open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, rows[0])
            writer.writeheader()
            writer.writerows(rows)
        return path


@pytest.fixture
def nninf(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Command()


@pytest.fixture
def space(nninf):
    return nninf.space(nninf.real("x"))
