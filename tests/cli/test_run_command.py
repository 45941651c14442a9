import contextlib
import os
import pty
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

SQUARE = ["awk", "-v", "x={x}", 'BEGIN { print "working"; printf "%.17g\\n\\n", (x - 0.3) ^ 2 }']


def test_it_finds_the_optimum_and_prints_a_table(nninf, space):
    done = nninf("run", space, "--budget", 20, "--", *SQUARE)
    assert len(done.rows) == 20
    assert all(float(row["y"]) == pytest.approx((float(row["x"]) - 0.3) ** 2) for row in done.rows)
    assert min(float(row["y"]) for row in done.rows) < 1e-5
    assert "best y" in done.stderr


def test_values_reach_the_program_as_plain_arguments(nninf):
    labels = ["two words", "$(touch made); 'q'", "{c}", "*"]
    space = nninf.space(nninf.choice("c", *labels))
    script = f"import sys; assert sys.argv[2:] == ['[a,b]', '--', '']; print({labels}.index(sys.argv[1]))"
    command = [sys.executable, "-c", script.replace("{c}", "{' 'c}"), "{c}", "[a,b]", "--", ""]
    done = nninf("run", space, "--budget", 9, "--", *command)
    assert {row["c"]: int(row["y"]) for row in done.rows} == {label: i for i, label in enumerate(labels)}
    assert "exhausted" in done.stderr
    assert not Path("made").exists()


def test_jobs_run_at_the_same_time(nninf, space):
    meet = "touch {trial}.here; until [ -e 0.here -a -e 1.here -a -e 2.here ]; do sleep 0.01; done; echo {x}"
    done = nninf("run", space, "--budget", 3, "--jobs", 3, "--timeout", 30, "--", "sh", "-c", meet)
    assert len({row["y"] for row in done.rows} - {"failed"}) == 3


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("echo 1; exit 3", "exited with status 3"),
        ("echo nan", 'its last line is "nan"'),
        ("echo loss: 1", 'its last line is "loss: 1"'),
        ("kill -9 $$", "signal"),
        ("true", "printed nothing"),
        (r"printf 'a\377\033[2J' >&2; exit 1", r'status 1: "a�\x1b[2J"'),
    ],
)
def test_a_failed_trial_is_recorded_and_the_run_goes_on(nninf, space, fault, message):
    script = f"if [ {{trial}} = 1 ]; then {fault}; else echo {{x}}; fi"
    done = nninf("run", space, "--budget", 3, "--study", "study.jsonl", "--", "sh", "-c", script)
    assert [row["y"] == "failed" for row in done.rows] == [False, True, False]
    assert message in done.stderr
    assert message in nninf.trials("failed")[0]["failure"]
    assert message in nninf("report", "--study", "study.jsonl").stdout


def test_a_timeout_ends_the_program_and_its_children(nninf, space):
    os.mkfifo("alive")
    alive = os.open("alive", os.O_RDONLY | os.O_NONBLOCK)
    script = "(trap '' TERM; echo {x}; sleep 60) > alive & wait"
    done = nninf("run", space, "--budget", 1, "--timeout", 0.5, "--", "sh", "-c", script, status=1)
    assert "timed out after 0.5 s" in done.stderr
    os.set_blocking(alive, True)
    started = time.monotonic()
    with os.fdopen(alive) as stream:
        assert stream.read() == done.rows[0]["x"] + "\n"  # it ends when the last writer has gone
    assert time.monotonic() - started < 30


@pytest.mark.parametrize(("goal", "sign"), [("maximize", 1), ("minimize", -1)])
def test_a_target_stops_the_run_and_a_resumed_one(nninf, goal, sign):
    space = nninf.space(nninf.real("x"), goal=goal)

    def run(target):
        words = ["--budget", 6, "--target", sign * target, "--study", "study.jsonl"]
        return nninf("run", space, *words, "--", "sh", "-c", f"echo $(({sign} * {{trial}})).1", "{x}")

    assert len(run(2.1).rows) == 3
    assert "is reached" in run(1).stderr
    assert len(run(1).rows) == 3
    assert len(run(3).rows) == 4
    assert "is not reached" in run(9).stderr
    assert len(nninf.trials("told")) == 6


@pytest.mark.parametrize("target", ["nan", "inf", "low", ""])
def test_a_target_is_a_finite_number(nninf, space, target):
    done = nninf("run", space, "--budget", 1, "--target", target, "--", "echo", "{x}", status=2)
    assert f'--target: "{target}" must be a finite number' in done.stderr


def test_a_flood_of_output_blocks_nothing(nninf, space):
    done = nninf("run", space, "--budget", 1, "--", "sh", "-c", "seq 300000 >&2; seq 300000; echo {x}")
    assert done.rows[0]["y"] == done.rows[0]["x"]


def test_early_failures_show_the_programs_error_and_spoil_no_study(nninf, space):
    run = ["run", space, "--budget", 8, "--study", "study.jsonl", "--"]
    broken = nninf(*run, "sh", "-c", "echo {x} Traceback >&2; echo no licence >&2; exit 1", status=1)
    assert len(broken.rows) == 5
    assert broken.stderr.endswith("Traceback\nno licence\n")
    assert "cannot run" in nninf(*run, "./absent", "{x}", status=1).stderr
    assert "{z} is not a parameter" in nninf(*run, "echo", "{z}", status=1).stderr
    assert [row["y"] == row["x"] for row in nninf(*run, "echo", "{x}").rows] == [True] * 8


def test_ctrl_c_is_clean_and_the_run_resumes(nninf, space):
    run = ["run", space, "--budget", 4, "--study", "study.jsonl", "--"]
    hang = "trap 'touch tidied; exit' TERM; touch waiting; sleep 60 & wait"
    script = f"if [ {{trial}} = 2 ]; then {hang}; fi; echo {{x}}"
    with nninf.start(*run, "sh", "-c", script) as process:
        nninf.wait_until(Path("waiting").exists)
        assert "in use" in nninf(*run, "echo", "{x}", status=1).stderr
        process.send_signal(signal.SIGINT)
        printed, errors = process.communicate(timeout=30)
    assert process.returncode == 130
    assert "resumes" in errors
    assert Path("tidied").exists()
    whole = nninf("run", space, "--budget", 4, "--", "echo", "{x}").stdout
    assert printed.splitlines() == whole.splitlines()[:3]
    assert nninf(*run, "echo", "{x}").stdout == whole


def test_kills_at_random_moments_lose_no_result(nninf):
    script = [sys.executable, nninf.root / "scripts/kill_runs.py", "--kills", "6", nninf.binary]
    assert "6 kills" in subprocess.run(script, check=True, stdout=subprocess.PIPE, text=True).stdout


def test_a_terminal_gets_a_progress_bar(nninf, space):
    screen, terminal = pty.openpty()
    command = [nninf.binary, "run", space, "--budget", "2", "--", "echo", "{x}"]
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=terminal, check=True)
    os.close(terminal)
    shown = b""
    with contextlib.suppress(OSError):  # how a terminal says that its output has ended
        while more := os.read(screen, 4096):
            shown += more
    os.close(screen)
    assert b"\r[############            ] 1/2" in shown
