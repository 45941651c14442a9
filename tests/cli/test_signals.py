"""Terminals, stopped programs, and signals that end or suspend a run."""

import contextlib
import fcntl
import os
import pty
import shlex
import signal
import subprocess
import termios
import time
from pathlib import Path

import pytest

ANNOUNCE = "echo $$ > new; mv new program"
AWAIT_GO = "until [ -e go ]; do sleep 0.01; done; echo {x}"


def state_of(process):
    """Its letter in /proc, with Z for a process that has gone."""
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[0]
    except OSError:
        return "Z"


def errors():
    return Path("errors").read_text()


class Terminal:
    """A shell with job control on a new terminal, running one trial of `script`, and then `afterwards`."""

    def __init__(self, nninf, script, *words, afterwards="exit $?"):
        self.nninf = nninf
        run = ["run", nninf.space(nninf.real("x")), "--budget", 1, "--study", "study.jsonl", *words]
        command = shlex.join(map(str, [nninf.binary, *run, "--", "sh", "-c", script]))
        Path("errors").touch()
        self.keyboard, device = pty.openpty()
        self.shell = subprocess.Popen(
            ["sh", "-mc", f"ulimit -c 0; {command} 2> errors; {afterwards}"],
            stdin=device,
            stdout=device,
            stderr=device,
            start_new_session=True,
            preexec_fn=self.take_control,
        )
        os.close(device)

    @staticmethod
    def take_control():
        fcntl.ioctl(0, termios.TIOCSCTTY)
        for number in signal.valid_signals() - {signal.SIGKILL, signal.SIGSTOP}:
            signal.signal(number, signal.SIG_DFL)  # the tests may run in the background, or under nohup

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in Path("/proc").glob("[0-9]*"):
            with contextlib.suppress(OSError):
                if os.getsid(int(process.name)) == self.shell.pid:
                    os.kill(int(process.name), signal.SIGKILL)
        self.shell.wait()
        os.close(self.keyboard)

    def program(self):
        self.nninf.wait_until(Path("program").exists)
        return int(Path("program").read_text())

    def type(self, keys):
        os.write(self.keyboard, keys)

    def status(self):
        return self.shell.wait(timeout=30)


@pytest.mark.parametrize(
    "prompt",
    [
        "read answer < /dev/tty",
        "stty -echo < /dev/tty",
        "timeout 600 sh -c 'read answer < /dev/tty'",  # only a descendant stops
    ],
)
def test_a_prompt_ends_the_run_with_a_message_and_fails_no_trial(nninf, prompt):
    with Terminal(nninf, f"{ANNOUNCE}; {prompt}; echo {{x}}") as terminal:
        assert terminal.status() == 1
        assert state_of(terminal.program()) == "Z"
    assert "tried to use the terminal" in errors()
    assert len(nninf.trials("asked")) == 1


def test_a_paused_program_is_reported_and_may_continue(nninf):
    with Terminal(nninf, f"{ANNOUNCE}; kill -STOP $$; echo {{x}}") as terminal:
        nninf.wait_until(lambda: "is paused" in errors())
        os.kill(terminal.program(), signal.SIGCONT)
        assert terminal.status() == 0
    assert len(nninf.trials("told")) == 1


def test_a_program_paused_at_its_timeout_tidies_up_and_has_not_failed(nninf):
    script = "trap 'touch tidied; exit' TERM; kill -STOP $$; echo {x}"
    with Terminal(nninf, script, "--timeout", 2) as terminal:
        assert terminal.status() == 1
    assert "still paused" in errors()
    assert Path("tidied").exists()
    assert len(nninf.trials("asked")) == 1


@pytest.mark.parametrize("name", ["Ctrl-\\", "SIGUSR1", "SIGALRM", "SIGXCPU", "SIGRTMIN", "SIGABRT"])
def test_no_signal_that_can_be_caught_orphans_the_program(nninf, name):
    with Terminal(nninf, f"{ANNOUNCE}; {AWAIT_GO}") as terminal:
        program = terminal.program()
        number = getattr(signal, name, signal.SIGQUIT)
        if number == signal.SIGQUIT:
            terminal.type(b"\x1c")
        else:
            os.killpg(os.tcgetpgrp(terminal.keyboard), number)
        assert terminal.status() == 128 + number
        nninf.wait_until(lambda: state_of(program) == "Z")
    assert len(nninf.trials("asked")) == 1


def test_ctrl_c_reaches_a_descendant_in_a_group_of_its_own(nninf):
    with Terminal(
        nninf, f"timeout 600 sh -c '{ANNOUNCE}; {AWAIT_GO}'; true", afterwards="read line"
    ) as terminal:
        program = terminal.program()
        terminal.type(b"\x03")
        nninf.wait_until(lambda: state_of(program) == "Z")


def test_ctrl_z_suspends_the_program_and_its_timeout(nninf):
    timeout = 5
    os.mkfifo("go")
    script = f"{ANNOUNCE}; read word < go; sleep 0.3; echo {{x}}"
    with Terminal(nninf, script, "--timeout", timeout, afterwards="read line; fg") as terminal:
        program = terminal.program()
        with Path("go").open("w") as go:
            terminal.type(b"\x1a")
            nninf.wait_until(lambda: state_of(program) == "T")
            time.sleep(timeout)
            terminal.type(b"\n")
            go.write("now\n")
        assert terminal.status() == 0
    assert len(nninf.trials("told")) == 1
