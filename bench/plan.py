"""What a benchmark covers, and running what its store lacks."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field, replace
from multiprocessing import get_context
from pathlib import Path

from .campaign import Run, run_campaign, run_solver
from .methods import PEERS, Method
from .problems import GROUPS, make
from .store import Store

Task = tuple[Method, str, int]  # with a problem and a seed
Results = dict[Method, dict[str, list[Run]]]  # by problem, a run a seed

# The opening among candidates, the intervals and the suspects changed after a look at the seeds from 100.
FIRST_UNSEEN_SEED = 1000


@dataclass(frozen=True)
class Plan:
    """The defaults are the full benchmark. Its seeds are for reporting: tune on those below 100."""

    store: Store
    problems: list[str]
    data: Path | None = None
    jobs: int = 1
    seeds: Sequence[int] = range(100, 110)
    hill_seeds: Sequence[int] = range(100, 120)
    table_seeds: Sequence[int] = range(100, 150)
    peers: list[Method] = field(default_factory=lambda: PEERS)
    run_peers: bool = True  # otherwise, use the peers' stored runs and no more
    quick: bool = False

    def group(self, *names: str) -> list[str]:
        return [problem for name in names for problem in GROUPS[name] if problem in self.problems]

    def with_seeds(self, seeds: Sequence[int]) -> "Plan":
        return replace(self, seeds=seeds, hill_seeds=seeds, table_seeds=seeds)

    def seeds_for(self, problem: str) -> Sequence[int]:
        if problem in GROUPS["tables"]:
            return self.table_seeds
        return self.hill_seeds if problem in GROUPS["hills"] else self.seeds

    def _seeds_of(self, method: Method, problem: str) -> Sequence[int]:
        """A table is the same for every seed, so the peers' runs on it need not be made again."""
        seeds = self.seeds_for(problem)
        return unseen(seeds) if seeds == Plan.table_seeds and method not in PEERS else seeds

    def tasks(self, methods: Iterable[Method], problems: Sequence[str]) -> Iterator[Task]:
        """Each method's go seed by seed, so that stopping early leaves whole seeds."""
        for method in methods:
            tasks = [
                (method, problem, seed)
                for problem in problems
                if problem in method.problems
                for seed in self._seeds_of(method, problem)[: method.most_seeds]
            ]
            yield from sorted(tasks, key=lambda task: task[2])

    def stored(self, methods: Iterable[Method], problems: Sequence[str]) -> Results:
        """A method that is meant for any of the problems is listed, even if it has no runs."""
        results: Results = {}
        for method, problem, seed in self.tasks(methods, problems):
            runs = results.setdefault(method, {})
            if run := self.store.load(method, problem, seed):
                runs.setdefault(problem, []).append(run)
        return results

    def results(self, methods: Sequence[Method], problems: Sequence[str]) -> Results:
        """The runs, after making those that the store lacks."""
        self.run_missing([method for method in methods if self.run_peers or method not in PEERS], problems)
        return self.stored(methods, problems)

    def run_missing(self, methods: Sequence[Method], problems: Sequence[str]) -> None:
        missing = [task for task in self.tasks(methods, problems) if not self.store.load(*task)]
        for done, (task, run) in enumerate(self.execute(missing), start=1):
            self.store.save(*task, run)
            method, problem, seed = task
            note = f"{method.name} on {problem}, seed {seed}: regret {run.regret[-1]:.3g}"
            print(f"[{done}/{len(missing)}] {note}", file=sys.stderr)

    def execute(self, tasks: Sequence[Task]) -> Iterator[tuple[Task, Run]]:
        if self.jobs == 1:
            yield from ((task, self.run(task)) for task in tasks)
            return
        with ProcessPoolExecutor(self.jobs, get_context("spawn")) as pool:
            yield from zip(tasks, pool.map(self.run, tasks), strict=True)

    def run(self, task: Task) -> Run:
        method, name, seed = task
        problem = make(name, seed, self.data)
        problem = replace(problem, budget=int(problem.budget * (1 + method.extra_budget)))
        if method.is_solver:
            return run_solver(problem, method.load(), seed)
        return run_campaign(problem, method.start(problem, seed), seed, method.batch)


def unseen(seeds: Sequence[int]) -> Sequence[int]:
    """As many from `FIRST_UNSEEN_SEED`, in place of a plan's default seeds. Any others stay."""
    is_default = seeds in (Plan.seeds, Plan.table_seeds)
    return range(FIRST_UNSEEN_SEED, FIRST_UNSEEN_SEED + len(seeds)) if is_default else seeds
