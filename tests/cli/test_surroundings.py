"""The command with closed standard streams, and with little memory."""

import subprocess
from pathlib import Path

import pytest


def in_shell(nninf, script, *words):
    """Runs the command as the "$@" of a shell script."""
    command = ["sh", "-c", script, "sh", nninf.binary, *map(str, words)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120)


@pytest.mark.parametrize("closed", ["<&-", "2>&-", "<&- 2>&-", ">&-", "<&- >&- 2>&-"])
def test_closed_streams_spoil_no_study(nninf, closed):
    run = ["run", nninf.space(nninf.real("x")), "--budget", 3, "--method", "random"]
    program = ["--", "sh", "-c", "echo working >&2 && echo {x}"]
    done = in_shell(nninf, f'"$@" {closed}', *run, "--study", "study.jsonl", *program)
    assert done.returncode == (1 if ">&-" in closed.split() else 0)
    nninf(*run, "--study", "study.jsonl", *program)
    nninf(*run, "--study", "undisturbed.jsonl", *program)
    assert Path("study.jsonl").read_text() == Path("undisturbed.jsonl").read_text()


@pytest.mark.parametrize(
    ("closed", "results", "message"),
    [(">&-", [], "cannot write to standard output"), ("<&-", ["-"], "cannot read -")],
)
def test_a_closed_stream_that_is_needed_is_an_error(nninf, closed, results, message):
    done = in_shell(nninf, f'"$@" {closed}', "suggest", nninf.space(nninf.real("x")), *results)
    assert done.returncode == 1
    assert message in done.stderr


def test_too_little_address_space_is_an_error_and_not_a_hang(nninf):
    results = nninf.table([{"x": i / 20, "y": (i / 20 - 0.3) ** 2} for i in range(20)])
    suggest = ["suggest", nninf.space(nninf.real("x")), results]
    starved = in_shell(nninf, 'ulimit -v 120000; exec "$@"', *suggest)
    assert starved.returncode == 1
    assert "out of memory" in starved.stderr
    assert "ulimit -v" in starved.stderr
    assert in_shell(nninf, 'ulimit -v 400000; exec "$@"', *suggest).stdout == nninf(*suggest).stdout


def test_a_programs_control_characters_do_not_reach_the_terminal(nninf, space):
    script = r"printf 'a\033b\302\233c\233d\302\r\233e 5\302\260 \342\200\234\n' >&2; exit 1"
    shown = nninf("run", space, "--budget", 9, "--", "sh", "-c", script, status=1).stderr
    assert "a?b?c\ufffdd?e 5° “" in shown
