import math
import random
import re
import warnings
from html.parser import HTMLParser

import numpy as np
import pytest
from random_spaces import mixture_with_point, space_with_point

import nninf

NAME = '<b>"dose"&'
SPACE = {"parameters": [{"name": NAME, "type": "real", "low": 0, "high": 1}]}


def campaign(**options):
    optimizer = nninf.Optimizer(SPACE, seed=3, **options)
    optimizer.run(lambda params: (params[NAME] - 0.3) ** 2, 8)
    return optimizer


def factor_of(value):
    return len(value) if isinstance(value, str) else 2 + np.sum(value) % 1


def tags_of(html):
    tags = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed(html)
    return tags


def test_a_notebook_gets_the_whole_page_in_a_frame():
    optimizer = campaign()
    report = optimizer.report()
    assert isinstance(report, str)
    assert f"on trial {optimizer.best.id}." in report
    assert {"style", "svg"} <= {tag for tag, _ in tags_of(report)}
    assert "<b>" not in report
    ((tag, attributes),) = tags_of(report._repr_html_())
    assert (tag, attributes["srcdoc"]) == ("iframe", report)
    assert "sandbox" in attributes


def test_a_report_changes_nothing(tmp_path):
    with campaign(study=tmp_path / "study.jsonl") as optimizer:
        events = []
        subscription = optimizer.subscribe(events.append)
        before = optimizer.save()
        assert "Next experiments" in optimizer.report()
        assert optimizer.save() == before == (tmp_path / "study.jsonl").read_text("utf-8")
        assert optimizer.ask().params == campaign().ask().params
        assert [event.kind for event in events] == ["asked"]
        del subscription


def test_a_report_with_nothing_feasible_leaves_no_warning():
    optimizer = nninf.Optimizer({**SPACE, "outcome_constraints": [{"name": "c", "op": "<=", "value": 0}]})
    optimizer.add({NAME: 0.5}, {"value": 1, "c": 2})
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert "No result is feasible yet" in optimizer.report()
        optimizer.ask()


def test_a_report_needs_a_result():
    with pytest.raises(nninf.InvalidInputError, match="nothing to report yet: 0 results"):
        nninf.Optimizer(SPACE).report()


@pytest.mark.filterwarnings("ignore::nninf.OptimizerWarning")
@pytest.mark.parametrize("seed", range(12))
def test_any_space_has_a_report_of_finite_numbers(seed):
    rng = random.Random(seed)
    space, _ = (space_with_point if seed % 2 else mixture_with_point)(rng)
    optimizer = nninf.Optimizer(space, seed, "gp-ei" if seed % 4 == 0 else "auto")
    scale = [1e-90, 1, 1e90][seed % 3]
    optimizer.run(lambda params: scale * math.prod(map(factor_of, params.values())), 16)
    assert not re.search(r"\b(nan|inf)\b", optimizer.report())
