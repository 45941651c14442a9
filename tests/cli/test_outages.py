"""Failures that are no fault of the settings, and running failed trials again."""

from pathlib import Path

import pytest

DOWN = "echo no licence >&2; exit 1"


@pytest.fixture
def run(nninf, space):
    def run(script, *words, status=0):
        study = ["--study", "study.jsonl", "--method", "random"]
        return nninf("run", space, *study, *words, "--", "sh", "-c", script, "{x}", status=status)

    return run


def failing(condition):
    """A script that fails when the arithmetic `condition` holds of its trial's number, t."""
    return f"t={{trial}}; if [ $(({condition})) = 1 ]; then {DOWN}; fi; echo {{x}}"


def settings(trials):
    return sorted(trial["params"]["x"] for trial in trials)


def repeats_in(trials):
    return len(trials) - len(set(settings(trials)))


@pytest.mark.parametrize("jobs", [1, 4])
def test_an_outage_stops_the_run_and_leaves_no_failure(nninf, run, jobs):
    run("echo {x}", "--budget", 8)
    stopped = run(DOWN, "--budget", 60, "--jobs", jobs, status=1)
    assert "looks like an outage" in stopped.stderr
    assert stopped.stderr.endswith("no licence\n")
    assert nninf.trials("failed") == []
    taken_back = settings(nninf.trials("retracted"))
    assert 5 <= len(taken_back) < 30

    resumed = run("echo {x}", "--budget", 60, "--jobs", jobs)
    assert [row["y"] == row["x"] for row in resumed.rows] == [True] * 60
    assert set(taken_back) <= set(settings(nninf.trials("told")))


@pytest.mark.parametrize("budget", [10, 60])
def test_an_outage_is_found_within_a_run_and_at_its_end(nninf, run, budget):
    assert "outage" in run(failing("t >= 8"), "--budget", budget, status=1).stderr
    assert len(nninf.trials("told")) == 8
    assert nninf.trials("failed") == []


def test_a_program_from_before_an_outage_keeps_its_result_and_clears_nothing(nninf, run):
    run("echo {x}", "--budget", 8)
    slow = 'until grep -q \'"failed","id":{}\' study.jsonl; do sleep 0.01; done; echo {{x}}'
    run(
        f"if [ {{trial}} = 8 ]; then {slow.format(11)}; else {DOWN}; fi",
        "--budget",
        60,
        "--jobs",
        2,
        status=1,
    )
    assert len(nninf.trials("told")) == 9
    assert nninf.trials("failed") == []


def test_quick_early_failures_wait_for_a_slow_success(nninf, run):
    slow = 'until grep -q \'"failed","id":5\' study.jsonl; do sleep 0.01; done'
    run(f"if [ {{trial}} = 0 ]; then {slow}; fi; {failing('t >= 1 && t <= 5')}", "--budget", 8, "--jobs", 2)
    assert len(nninf.trials("failed")) == 5


def only_these_work(nninf):
    """A script for which every setting is bad, but those that have a result."""
    good = "|".join(map(repr, settings(nninf.trials("told"))))
    return f"case {{x}} in {good}) echo {{x}};; *) exit 1;; esac"


def test_a_bad_region_costs_few_repeats_whose_results_are_kept(nninf, run):
    run("echo {x}", "--budget", 3)
    done = run(only_these_work(nninf), "--budget", 82)
    assert len(done.rows) == 82
    assert len(nninf.trials("failed")) == 5 + 10 + 20 + 40
    assert repeats_in(nninf.trials("told")) == 4


def test_a_run_with_repeats_resumes_alike_from_any_moment(nninf, run):
    run("echo {x}", "--budget", 2)
    script, study = only_these_work(nninf), Path("study.jsonl")
    words = ["--budget", 10, "--early-failures", 2]
    start = len(study.read_bytes().splitlines())
    run(script, *words)
    assert repeats_in(nninf.trials("told")) == 2
    whole = study.read_bytes().splitlines(keepends=True)
    for kept in range(start, len(whole)):
        study.write_bytes(b"".join(whole[:kept]))
        run(script, *words)
        assert study.read_bytes() == b"".join(whole)


def test_one_failed_repeat_is_no_outage_and_the_failures_run_again(nninf, run):
    done = run(failing("t >= 8 && t <= 13"), "--budget", 20)  # 13 is the first repeat
    assert "whatever its settings" in done.stderr
    assert nninf.trials("failed") == []
    assert len(nninf.trials("retracted")) == 5
    assert set(settings(nninf.trials("retracted"))) <= set(settings(nninf.trials("told")))


def test_a_program_that_has_often_failed_gets_more_repeats(nninf, run):
    run(failing("t < 12 && t % 2 == 0 || t >= 12 && t < 21"), "--budget", 30)
    assert len(nninf.trials("cancelled")) == 4


def test_retrying_survives_a_kill_at_any_moment(nninf, run):
    run(failing("t % 2 == 0"), "--budget", 6)
    study, wanted = Path("study.jsonl"), settings(nninf.trials("told", "failed"))
    start = study.stat().st_size
    run("echo {x}", "--budget", 6, "--retry-failed")
    whole = study.read_bytes()
    line_ends = [at + 1 for at in range(start - 1, len(whole)) if whole[at : at + 1] == b"\n"]
    assert len(line_ends) > 6
    for size in line_ends + [end + 9 for end in line_ends[:-1]]:
        study.write_bytes(whole[:size])
        assert len(run("echo {x}", "--budget", 6, "--retry-failed").rows) == 6
        assert settings(nninf.trials("told")) == wanted
        assert nninf.trials("failed", "asked", "added") == []


def test_every_failure_is_retried_though_repeats_use_up_the_budget(nninf, run):
    run("echo {x}", "--budget", 2)
    script = only_these_work(nninf)
    run(script, "--budget", 9, "--early-failures", 99)
    failed = settings(nninf.trials("failed"))
    run(script.replace("exit 1", "exit 7"), "--budget", 9, "--retry-failed")
    assert settings(nninf.trials("failed")) == failed
    assert {trial["failure"] for trial in nninf.trials("failed")} == {"it exited with status 7"}


def test_retrying_during_an_outage_forgets_no_setting(nninf, run):
    run(failing("t % 2 == 0"), "--budget", 16)
    wanted = settings(nninf.trials("told", "failed"))
    run(DOWN, "--budget", 16, "--retry-failed", status=1)
    run("echo {x}", "--budget", 16)
    assert settings(nninf.trials("told")) == wanted


def test_retrying_needs_a_study(nninf, space):
    done = nninf("run", space, "--budget", 1, "--retry-failed", "--", "echo", "{x}", status=2)
    assert "--retry-failed requires --study" in done.stderr
