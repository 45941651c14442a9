"""Each study that a release wrote opens whole, and goes on."""

import ctypes
import dataclasses
import json
import os
import runpy
import shutil
from pathlib import Path

import numpy as np
import pytest

import nninf

STUDIES = Path(__file__).parent / "studies"
NAMES = [
    *("auto-ablation", "auto-events", "auto-mixture", "auto-network", "auto-noise", "auto-pretrain"),
    *("gp-ei", "gp-inf", "gp-lcb", "gp-mpi", "nn-inf", "nn-inf-network", "random"),
]


@pytest.fixture(params=NAMES)
def study(request):
    return Path(shutil.copy(STUDIES / f"{request.param}.study", "."))


def released_trials(study):
    return json.loads((STUDIES / f"{study.stem}.trials.json").read_text("utf-8"))


def header_of(study):
    return json.loads(study.read_text("utf-8").splitlines()[0])


def as_released(trial):
    params = {
        name: value.ravel().tolist() if isinstance(value, np.ndarray) else value
        for name, value in trial.params.items()
    }
    return {name: getattr(trial, name) for name in ("id", "state", "value", "stderr")} | {"params": params}


def options_in_force(study):
    """Only the C API reports them."""
    library = ctypes.CDLL(os.environ["NNINF_LIBRARY"])
    optimizer, text = ctypes.c_void_p(), ctypes.c_char_p()
    assert not library.nninf_open_study(bytes(study), None, None, ctypes.byref(optimizer))
    assert not library.nninf_options_json(optimizer, ctypes.byref(text))
    options = json.loads(text.value)
    library.nninf_free(text)
    library.nninf_destroy(optimizer)
    return options


def holds(today, released):
    """Whether today's JSON has all of the release's. It may have gained keys."""
    if isinstance(released, dict):
        return all(key in today and holds(today[key], value) for key, value in released.items())
    if isinstance(released, list):
        return len(today) == len(released) and all(map(holds, today, released))
    return today == released


def meets(params, constraint):
    excess = sum(weight * params[name] for name, weight in constraint["terms"].items()) - constraint["value"]
    return {"<=": excess, ">=": -excess, "==": abs(excess)}[constraint["op"]] < 1e-9


def test_it_opens_whole(study):
    with nninf.Optimizer(study=study) as optimizer:
        assert list(map(as_released, optimizer.trials)) == released_trials(study)
        assert holds(optimizer.space, header_of(study)["space"])
    assert holds(options_in_force(study), header_of(study)["options"])
    assert study.read_bytes() == (STUDIES / study.name).read_bytes()


def test_it_goes_on_asking(study):
    space, released = header_of(study)["space"], released_trials(study)
    sign = -1 if space["objectives"][0]["goal"] == "maximize" else 1
    with nninf.Optimizer(study=study) as optimizer:
        optimizer.keep_pending()
        new = optimizer.ask(3)
        for trial in new:
            optimizer.tell(trial, sign * ((trial.params["x"] - 0.3) ** 2 + (trial.params["y"] - 0.6) ** 2))
        trials = optimizer.trials

    assert [trial.id - len(released) for trial in new] == [0, 1, 2]
    assert len({json.dumps(as_released(trial)["params"]) for trial in new}) == 3
    assert all(
        meets(trial.params, constraint) for trial in new for constraint in space.get("constraints", [])
    )
    assert study.read_bytes().startswith((STUDIES / study.name).read_bytes())
    with nninf.Optimizer(study=study) as reopened:
        assert reopened.trials == trials


@pytest.mark.parametrize("study", [name for name in NAMES if name != "random"], indirect=True)
def test_its_model_has_learnt_the_results(study):
    with nninf.Optimizer(study=study) as optimizer:
        complete = [trial for trial in optimizer.trials if trial.state == "complete"]
        mean, _ = optimizer.predict([trial.params for trial in complete])
    assert np.corrcoef(mean, [trial.value for trial in complete])[0, 1] > 0.3


@pytest.mark.parametrize("study", ["auto-events"], indirect=True)
def test_the_trial_that_was_asked_for_and_is_pending_comes_again(study):
    with nninf.Optimizer(study=study) as optimizer:
        first = next(trial for trial in released_trials(study) if trial["state"] == "pending")
        assert as_released(optimizer.ask()) == first


@pytest.mark.parametrize(
    ("release", "name"),
    [
        *(
            ("0.2.0", name)
            for name in ("changed-space", "comparisons", "conditions", "descriptors", "outcomes")
        ),
        *(("0.3.0", name) for name in ("campaigns", "fidelity", "formulas", "network", "plates")),
    ],
)
def test_a_study_of_a_later_format_opens_whole_and_goes_on(release, name):
    stored = Path(__file__).parent / f"{release}/studies/{name}.study"
    writer = runpy.run_path(str(stored.parents[1] / "write_studies.py"))
    options = writer["STUDIES"][name][1] if name == "network" else {}
    released = json.loads(stored.with_suffix(".json").read_text("utf-8"))
    study = Path(shutil.copy(stored, "."))
    with nninf.Optimizer(study=study, **options) as optimizer:
        trials = [dataclasses.asdict(trial) for trial in optimizer.trials]
        comparisons = [list(comparison) for comparison in optimizer.comparisons]
        assert holds({"space": optimizer.space, "comparisons": comparisons, "trials": trials}, released)
        optimizer.keep_pending()
        new = optimizer.ask()

    assert new.id == len(trials)
    assert new.reason not in ("opening design", "at random")
    assert study.read_bytes().startswith(stored.read_bytes())
    with nninf.Optimizer(study=study) as reopened:
        assert reopened.trials[-1] == new
