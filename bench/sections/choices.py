"""The section of docs/benchmarks on learning from choices."""

from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import median

from ..campaign import Run
from ..choices.choosers import KINDS, Chooser
from ..choices.searches import knock_out, ours
from ..document import figure, markdown_table
from ..methods import BOTORCH
from ..plan import Plan
from ..problems import Array
from ..store import Store

SEEDS = range(1000, 1050)
PEER_SEEDS = 8  # a run takes it a minute


def choices(plan: Plan, images: Path) -> str:
    seeds = SEEDS if plan.seeds == Plan.seeds else plan.seeds
    rows = []
    for kind in KINDS:
        found, by_chance = ([_distance(search, kind, seed) for seed in seeds] for search in (ours, knock_out))
        row = [kind, *map(figure, (median(found), median(by_chance), median(found) / median(by_chance)))]
        if theirs := _peer_distances(plan, kind, seeds[:PEER_SEEDS]):
            alike = median(found[: len(theirs)])
            row += [*map(figure, (alike, median(theirs), alike / median(theirs))), str(len(theirs))]
        rows.append(row)
    header = [f"median distance, {len(seeds)} seeds", "nninf", "knock-out", "ratio"]
    return markdown_table([*header, "nninf on BoTorch's seeds", "BoTorch", "ratio", "seeds"], rows)


def _distance(search: Callable[[Chooser, int], Array], kind: str, seed: int) -> float:
    chooser = Chooser(KINDS[kind], seed)
    return chooser.distance(search(chooser, seed))


def _peer_distances(plan: Plan, kind: str, seeds: Sequence[int]) -> list[float]:
    """For as many of the first seeds as it has."""
    folder, peer_folder = plan.store._folder, plan.store._peer_folder
    store, distances = Store(folder / "choices", peer_folder and peer_folder / "choices"), []
    for seed in seeds if BOTORCH in plan.peers else []:
        if not store.load(BOTORCH, kind, seed) and plan.run_peers:
            from ..choices.botorch_eubo import pairwise_gp

            store.save(BOTORCH, kind, seed, Run([_distance(pairwise_gp, kind, seed)]))
        if not (run := store.load(BOTORCH, kind, seed)):
            break
        distances.append(run.regret[-1])
    return distances
