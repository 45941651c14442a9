"""The sections of docs/benchmarks on choices with descriptors."""

import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from statistics import fmean, stdev

import numpy as np

import nninf

from ..document import figure, markdown_table
from ..libraries import images, reagents
from ..plan import FIRST_UNSEEN_SEED, Plan
from ..problems import Array
from ..problems.tables import table
from ..shares import Estimate, random_regret, shares

REAGENT_SEEDS = range(FIRST_UNSEEN_SEED, FIRST_UNSEEN_SEED + 300)  # one run's share varies by 0.5
IMAGE_SEEDS = range(FIRST_UNSEEN_SEED, FIRST_UNSEEN_SEED + 30)  # for each unit
PEER_SEEDS = 3
LIBRARIES = [(1000, 512), (10_000, 512), (100_000, 512), (100_000, 4096)]
RESULTS = 50


def _estimate(values: Sequence[float]) -> Estimate:
    return Estimate(fmean(values), stdev(values) / len(values) ** 0.5)


def reagent_shares(plan: Plan, pictures: Path) -> str:
    assert plan.data
    seeds, rows = REAGENT_SEEDS if plan.seeds == Plan.seeds else plan.seeds, []
    for name in reagents.FILES:
        columns = [[reagents.campaign(name, plan.data, use, seed) for seed in seeds] for use in reagents.USES]
        if name == "arylation":
            columns.append(reagents.published_runs(plan.data))
        random = random_regret(table(name, plan.data))
        rows.append([name, *(str(_estimate(shares(runs, random))) for runs in columns)])
    return markdown_table([f"share, {len(seeds)} seeds", *reagents.USES, "EDBO's published runs"], rows)


def image_evaluations(plan: Plan, pictures: Path) -> str:
    seeds = IMAGE_SEEDS if plan.seeds == Plan.seeds else plan.seeds

    def cells(
        search: Callable[[Array, Array, int], Iterator[int]], kind: str, seeds: Sequence[int]
    ) -> Iterator[str]:
        for black_box in images.BLACK_BOXES:
            units = images.features(black_box).T
            counts = [
                images.evaluations_to_top(
                    values, search(images.features(kind), values, len(units) * seed + unit)
                )
                for unit, values in enumerate(units)
                for seed in seeds
            ]
            yield "{:.1f} ± {:.1f}".format(*_estimate(counts))

    rows = [[f"nninf, {kind}", *cells(images.ours, kind, seeds)] for kind in images.DESCRIPTORS]
    for kind in images.DESCRIPTORS[:2]:
        rows.append([f"GP, {kind}", *cells(images.gaussian_process, kind, seeds[:PEER_SEEDS])])
    rows.append(
        ["random", *[figure(images.by_chance(len(images.features("pixels"))))] * len(images.BLACK_BOXES)]
    )
    return markdown_table(["mean evaluations to the top 1%", *images.BLACK_BOXES], rows)


def library_speed(plan: Plan, pictures: Path) -> str:
    rows = [_library_row(*shape) for shape in (LIBRARIES[:1] if plan.quick else LIBRARIES)]
    header = ["values, descriptors", "reading them, s", "an ask, s", "a batch of 8, s", "predicting all, s"]
    return markdown_table([*header, "ask ÷ predicting all", "table, MB", "study, MB"], rows)


def _library_row(size: int, width: int) -> list[str]:
    descriptors = np.random.default_rng(0).random((size, width), np.float32)
    item = {"name": "item", "type": "choice", "values": list(range(size)), "descriptors": descriptors}
    start = time.process_time()
    optimizer = nninf.Optimizer({"parameters": [item]}, 0)
    reading = time.process_time() - start
    for label in range(RESULTS):
        optimizer.add({"item": label}, float(descriptors[label].sum()))
    everything = [{"item": label} for label in range(size)]
    optimizer.predict(everything[:1])
    one, eight = _seconds(optimizer.ask), _seconds(lambda: optimizer.ask(8))
    predicting = _seconds(lambda: optimizer.predict(everything))
    numbers = [
        reading,
        one,
        eight,
        predicting,
        one / predicting,
        descriptors.nbytes / 1e6,
        len(optimizer.save()) / 1e6,
    ]
    return [f"{size:,}, {width:,}", *map(figure, numbers)]


def _seconds(task: Callable[[], object]) -> float:
    start = time.process_time()
    task()
    return time.process_time() - start
