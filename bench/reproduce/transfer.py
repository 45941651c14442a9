"""Transfer: optimising the arylation for one ligand, after a campaign on the other eleven."""

import warnings
from functools import partial
from pathlib import Path

import numpy as np

import nninf

from ..document import figure, markdown_table, replace_section
from ..problems.problem import space_of
from ..problems.tables import read_measurements
from .settings import Settings

LIGAND = "Ligand_SMILES"
NEAR = 5  # yield points below the ligand's best
SEEDS = 10
STARTS = {
    "cold": "none",
    "related": "the other ligands' rows",
    "shuffled": "those rows, yields shuffled",
    "reversed": "those rows, yields negated",
}


def experiments_needed(data: Path, start: str, seed: int) -> list[float]:
    """For each ligand in turn as the new one."""
    space, rows = read_measurements("arylation", data)
    ligands = next(parameter for parameter in space["parameters"] if parameter["name"] == LIGAND)
    conditions = [parameter for parameter in space["parameters"] if parameter is not ligands]
    counts: list[float] = []
    for index, ligand in enumerate(ligands["values"]):
        own_seed = 100 * seed + index
        earlier, values = zip(*(row for row in rows if row[0][LIGAND] != ligand), strict=True)
        tables = {
            "related": values,
            "shuffled": np.random.default_rng(own_seed).permutation(values),
            "reversed": np.negative(values),
        }
        with warnings.catch_warnings():
            if start == "shuffled":  # dropping this table is right; dropping another is news
                warnings.filterwarnings("ignore", "pretrain: .* no pattern", nninf.OptimizerWarning)
            optimizer = nninf.Optimizer(
                space_of([ligands | {"values": [ligand]}, *conditions]),
                seed=own_seed,
                pretrain=zip(earlier, tables[start], strict=True) if start in tables else None,
            )
        losses = {frozenset(params.items()): loss for params, loss in rows if params[LIGAND] == ligand}
        for count in range(1, len(losses) + 1):
            trial = optimizer.ask()
            optimizer.tell(trial, loss := losses[frozenset(trial.params.items())])
            if loss <= min(losses.values()) + NEAR:
                counts.append(count)
                break
    return counts


def report(settings: Settings) -> None:
    if settings.data is None:
        print("transfer: skipped, as it needs --data")
        return
    counts = {
        start: settings.runs(f"transfer/{start}", SEEDS, partial(experiments_needed, settings.data, start))
        for start in STARTS
    }
    rows = [
        [
            STARTS[start],
            figure(runs.mean()),
            figure(float(np.median(runs))),
            f"{runs.mean() / counts['cold'].mean():.2f}",
            f"{np.sum(runs.mean(axis=0) > counts['cold'].mean(axis=0))} of {runs.shape[1]}",
        ]
        for start, runs in counts.items()
    ]
    header = ["earlier table", "mean experiments", "median", "mean against cold", "ligands slower than cold"]
    replace_section(settings.docs / "networks.md", "transfer", markdown_table(header, rows))
