import csv
from collections import Counter
from itertools import combinations
from random import Random

import numpy as np
import pytest

from bench.drafts import DESIGNS, designs, dressed_table
from bench.drafts.sheet import Sheet
from bench.drafts.subjects import SUBJECTS
from bench.drafts.verdicts import verdict_on

TABLES = [dressed_table(seed) for seed in range(500)]


def coded_designs(design):
    for seed in range(60):
        rng = Random(seed)
        factors, rows = designs.BUILDERS[design](rng, rng.choice(SUBJECTS), designs.surface(rng))
        yield factors, np.array(rows)


def test_a_seed_fixes_its_table():
    assert [dressed_table(seed) for seed in range(20)] == TABLES[:20]
    assert [table.design for table in TABLES[:10]] == list(DESIGNS) * 2
    assert len({table.text for table in TABLES}) == len(TABLES)


def test_every_column_has_one_role():
    for table in TABLES:
        header, *rows = csv.reader(table.text.splitlines())
        assert len(set(header)) == len(header)
        assert sorted(header) == sorted([table.outcome, *table.settings, *table.roles])
        assert all(len(row) == len(header) and all(row) for row in rows)


def test_tables_are_small_and_their_settings_vary():
    for table in TABLES:
        rows = list(csv.DictReader(table.text.splitlines()))
        assert 8 <= len(rows) <= 60
        assert 2 <= len(table.settings) <= 7
        assert 1 <= len(set(table.roles.values())) <= 4
        assert all(len({row[name] for row in rows}) > 1 for name in [table.outcome, *table.settings])


def test_every_role_is_common():
    counts = Counter(role for table in TABLES for role in set(table.roles.values()))
    assert set(counts) == {"coded", "weighed", "derived", "measured", "block", "code", "bookkeeping"}
    assert min(counts.values()) > len(TABLES) / 10


@pytest.mark.parametrize("design", ["factorial", "composite", "screening"])
def test_planned_factors_are_balanced_and_orthogonal(design):
    for _, x in coded_designs(design):
        assert x.sum(axis=0) == pytest.approx(0)
        assert all(a @ b == pytest.approx(0) for a, b in combinations(x.T, 2))


def test_a_composite_design_fits_a_full_quadratic():
    for _, x in coded_designs("composite"):
        terms = [np.ones(len(x)), *x.T, *x.T**2, *(a * b for a, b in combinations(x.T, 2))]
        assert np.linalg.matrix_rank(terms) == len(terms)


def test_a_mixture_has_a_constant_sum():
    for seed in range(60):
        sheet = Sheet(Random(seed), "mixture")
        parts = [sheet.settings[f.short].numbers for f in sheet.factors if f.kind == "part"]
        assert np.sum(parts, axis=0) == pytest.approx(sheet.total, rel=0.003)


def test_an_optimiser_converges():
    ratios = [x[-5:].std(axis=0).mean() / x[:5].std(axis=0).mean() for _, x in coded_designs("optimiser-led")]
    assert np.median(ratios) < 0.5


def test_nine_drafts_in_ten_are_right_and_few_are_wrong_in_silence():
    verdicts = [verdict_on(dressed_table(seed)) for seed in range(5000, 5500)]
    assert sum(not verdict.wrong for verdict in verdicts) >= 450
    assert sum(verdict.is_silently_wrong for verdict in verdicts) < 10
