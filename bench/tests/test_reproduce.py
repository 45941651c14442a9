import numpy as np

from bench.reproduce import synthetic
from bench.reproduce.digits import table_row
from bench.reproduce.settings import Settings


def test_only_missing_runs_are_made(tmp_path):
    made = []

    def run(seed):
        made.append(seed)
        return [seed, 0.5]

    Settings(tmp_path, tmp_path, 500, most_seeds=1).runs("case", 3, run)
    rows = Settings(tmp_path, tmp_path, 500, most_seeds=None).runs("case", 2, run)
    assert made == [100, 101]
    assert rows.tolist() == [[100, 0.5], [101, 0.5]]


def test_a_short_figure_2_sets_our_regrets_beside_the_papers(tmp_path):
    settings = Settings(tmp_path, tmp_path, steps=12, most_seeds=1)
    synthetic.report(settings)
    final = synthetic.regrets(settings, "ackley-5", "growing", "nn-inf")[0, -1]
    assert f"{final:.3g} (4.1)" in (tmp_path / "paper.md").read_text()
    assert (tmp_path / "images/paper-synthetic.png").read_bytes().startswith(b"\x89PNG")


def test_evaluations_to_the_baseline_count_from_one():
    curves = np.array([[1.0, 5.0, 9.0]])
    assert table_row(2, "gp-lcb", curves, baseline=5)[-2] == "2"
    assert table_row(2, "gp-lcb", curves, baseline=10)[-2] == "never"
