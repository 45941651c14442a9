"""The share of random search's regret on the corpus of tables."""

from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

from ..campaign import run_campaign
from ..document import markdown_table
from ..methods import NNINF
from ..plan import FIRST_UNSEEN_SEED, Plan
from ..problems.corpus import corpus_table, families, held_out
from ..shares import mean_share, random_regret, shares

SEEDS = range(FIRST_UNSEEN_SEED, FIRST_UNSEEN_SEED + 10)


def corpus(plan: Plan, images: Path) -> str:
    assert plan.data
    seeds = SEEDS if plan.seeds == Plan.seeds else plan.seeds
    by_family, unseen = families(plan.data), held_out(plan.data)
    names = [name for tables in by_family.values() for name in tables]
    with ProcessPoolExecutor(plan.jobs, get_context("spawn")) as pool:
        found = dict(zip(names, pool.map(partial(_shares, plan.data, list(seeds)), names), strict=True))
    parts = {"for tuning": [f for f in by_family if f not in unseen], "held out": unseen, "all": [*by_family]}
    rows = []
    for label, members in parts.items():
        tables = [found[name] for family in members for name in by_family[family]]
        rows.append([label, str(len(members)), str(len(tables)), str(mean_share(tables))])
    return markdown_table([f"{len(seeds)} seeds", "families", "tables", "share"], rows)


def _shares(data: Path, seeds: list[int], name: str) -> list[float]:
    table = corpus_table(name, data)
    return shares(
        [run_campaign(table, NNINF.start(table, seed), seed) for seed in seeds], random_regret(table)
    )
