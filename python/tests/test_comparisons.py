import pytest

import nninf


@pytest.fixture
def opt(square):
    return nninf.Optimizer(
        square | {"objectives": [{"name": "liking", "goal": "maximize", "compared": True}]}
    )


def test_choices_are_kept_and_explained(opt):
    first, second, third = opt.ask(3)
    opt.prefer(first, [second, third.id])
    opt.prefer(second.id, third)
    reopened = nninf.Optimizer.load(opt.save())
    assert reopened.comparisons == [(0, [1, 2]), (1, [2])]
    assert (reopened.best.id, reopened.best.value, reopened.pending) == (0, None, [])
    leading = reopened.explain(first.params)[0]
    assert (leading.trial.id, [loser.id for loser in leading.losers]) == (0, [1, 2])
    assert leading.influence > 0
    assert len(reopened.to_dataframe()) == 3


def test_what_needs_numbers_is_refused(opt):
    opt.prefer(*opt.ask(2))
    for call in (lambda: opt.run(lambda _: 1, 5), opt.leave_one_out, opt.report, opt.to_csv):
        with pytest.raises(nninf.InvalidInputError, match="needs numbers"):
            call()
    with pytest.raises(nninf.InvalidInputError, match="'1'"):
        opt.prefer(0, "1")
    assert opt.comparisons == [(0, [1])]


def test_the_trust_region_holds_the_next_trial(square):
    opt = nninf.Optimizer(square)
    assert opt.trust_region() is None
    opt.run(lambda params: (params["x"] - 0.3) ** 2 + params["y"], budget=12)
    regions = [(opt.trust_region(), opt.ask().params) for _ in range(4)]
    inside = [
        low <= params[name] <= high for box, params in regions if box for name, (low, high) in box.items()
    ]
    assert inside
    assert all(inside)
