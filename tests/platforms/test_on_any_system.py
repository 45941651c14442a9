"""The command and the package, as a user of any system meets them.

`make test` runs these on the checkout's build. `make test-platforms` runs them on the wheel, under Wine.
"""

import csv
import ctypes
import json
import os
import random
import re
import shlex
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import nninf

ROOT = Path(__file__).resolve().parents[2]
COMMAND = [os.environ["NNINF_BINARY"]] if "NNINF_BINARY" in os.environ else [sys.executable, "-m", "nninf"]
PROGRAM = os.environ.get("NNINF_BINARY") or str(Path(nninf.__file__).parent / "_native/nninf")
SPACE = {"parameters": [{"name": "x", "type": "real", "low": 0, "high": 1}]}
IS_WINDOWS = sys.platform == "win32"
only_on_windows = pytest.mark.skipif(not IS_WINDOWS, reason="only Windows has this")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    own = tmp_path / "Bäckerei 試験"
    own.mkdir()
    (own / "space.json").write_text(json.dumps(SPACE))
    monkeypatch.chdir(own)
    return own


def command(*words, status=0):
    done = subprocess.run([*COMMAND, *map(str, words)], capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == status, done.stderr
    return done


def python(code):
    return ["--", sys.executable, "-S", "-c", code]


def test_the_tutorial_runs(folder):
    shutil.copytree(ROOT / "examples/bread", folder, dirs_exist_ok=True, copy_function=shutil.copyfile)
    text = (ROOT / "docs/tutorial.md").read_text("utf-8")
    first, later, report = (
        [folder / word if "." in word else word for word in shlex.split(line)]
        for line in re.findall(r"^ *nninf (.*)", text, re.M)
    )
    for words in [first, *[later] * 4]:
        command(*words)
        subprocess.run([sys.executable, "fill.py", "campaign.csv"], check=True)
    said = command(*report).stdout
    assert len(Path("campaign.csv").read_bytes().splitlines()) == 45
    assert "°C" in said
    assert float(re.search(r"Expect volume = (\d+)", said)[1]) > 1500
    assert "<svg" in Path("report.html").read_text("utf-8")


def test_a_program_gets_each_label_as_it_is():
    labels = ['say "hi"', "a b\\", '\\"', "50%&|<>^", "é 試"]
    Path("space.json").write_text(
        json.dumps({"parameters": [{"name": "s", "type": "choice", "values": labels}]})
    )
    code = f"import sys; print({labels!a}.index(sys.argv[1]))"
    rows = csv.reader(
        command("run", "space.json", "--budget", 5, "--jobs", 2, *python(code), "{s}").stdout.splitlines()[1:]
    )
    assert {label: int(value) for label, value in rows} == {label: i for i, label in enumerate(labels)}


def test_a_timeout_ends_the_program_and_all_that_it_started():
    Path("hold.py").write_text(
        "import signal, time\n"
        "signal.signal(getattr(signal, 'SIGBREAK', signal.SIGTERM), signal.SIG_IGN)\n"
        "while True:\n    print(end='.', file=open('alive', 'a'))\n    time.sleep(0.05)\n"
    )
    code = "import subprocess, sys; subprocess.call([sys.executable, '-S', 'hold.py', '{x}'])"
    assert (
        "timed out after 3 s"
        in command("run", "space.json", "--budget", 1, "--timeout", 3, *python(code), status=1).stderr
    )
    time.sleep(0.3)
    size = Path("alive").stat().st_size
    time.sleep(0.5)
    assert Path("alive").stat().st_size == size


def test_a_killed_writer_loses_no_result_and_a_second_one_is_refused():
    words = [
        PROGRAM,
        "run",
        "space.json",
        "--study",
        "études.jsonl",
        "--budget",
        "999",
        *python("print({x})"),
    ]
    rng = random.Random(0)
    told = 0
    for _ in range(6):
        with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as writer:
            rows = [writer.stdout.readline() for _ in range(told + 2)]
            with pytest.raises(nninf.StorageError, match="in use by"):
                nninf.Optimizer(study="études.jsonl")
            time.sleep(rng.uniform(0, 0.2))
            writer.kill()
            rows += writer.stdout.readlines()
        with nninf.Optimizer(study="études.jsonl") as study:
            kept = [trial.value for trial in study.trials if trial.state == "complete"]
        assert {float(row.split(b",")[1]) for row in rows[1:]} <= set(kept)
        told = len(kept)
    assert told >= 6


@pytest.mark.skipif(
    IS_WINDOWS and hasattr(ctypes.cdll.ntdll, "wine_get_version"), reason="Wine lacks Ctrl-Break"
)
def test_ctrl_c_ends_a_run_and_leaves_its_trial_pending():
    code = "import time; open('begun', 'w'); time.sleep(600) or {x}"
    words = [PROGRAM, "run", "space.json", "--study", "s.jsonl", "--budget", "3", *python(code)]
    group = subprocess.CREATE_NEW_PROCESS_GROUP if IS_WINDOWS else 0
    with subprocess.Popen(words, stderr=subprocess.PIPE, creationflags=group) as run:
        while not Path("begun").exists():
            time.sleep(0.05)
        run.send_signal(signal.CTRL_BREAK_EVENT if IS_WINDOWS else signal.SIGINT)
        assert b"the same command resumes" in run.communicate(timeout=30)[1]
    assert run.returncode == 130
    with nninf.Optimizer(study="s.jsonl") as study:
        assert len(study.pending) == 1


def test_a_long_path_holds_a_study(folder):
    deep = folder.joinpath(*["long" * 20] * 4)
    Path(("\\\\?\\" if IS_WINDOWS else "") + str(deep)).mkdir(parents=True)
    nninf.Optimizer(SPACE, study=deep / "s.jsonl").run(lambda params: params["x"], 3)
    assert "3" in command("report", "--study", deep / "s.jsonl").stdout


@only_on_windows
def test_a_table_that_excel_holds_is_read_but_left_as_it_is():
    Path("results.csv").write_bytes(b"x,value\r\n0.5,1\r\n")
    read_and_write, share_reading, existing = 0xC0000000, 1, 3
    excel = ctypes.windll.kernel32.CreateFileW(
        "results.csv", ctypes.c_uint(read_and_write), share_reading, None, existing, 0, None
    )
    assert len(command("suggest", "space.json", "results.csv").stdout.splitlines()) == 2
    said = command("suggest", "space.json", "results.csv", "--append", status=1).stderr
    ctypes.windll.kernel32.CloseHandle(excel)
    assert "such as Excel, has it open; close it there" in said
    assert Path("results.csv").read_bytes() == b"x,value\r\n0.5,1\r\n"


@only_on_windows
def test_a_batch_file_runs():
    Path("go.bat").write_text("@echo %1\n")
    x, value = command("run", "space.json", "--budget", 1, "--", "go.bat", "{x}").stdout.split()[1].split(",")
    assert x == value
