"""What a benchmark covers, and running what its store lacks."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field, replace
from itertools import product
from multiprocessing import get_context
from pathlib import Path

from .campaign import Run, run_campaign
from .methods import BOTORCH, PEERS, Method
from .problems import GROUPS, make
from .store import Store

Task = tuple[Method, str, int]  # with a problem and a seed
Results = dict[Method, dict[str, list[Run]]]  # by problem, a run a seed


@dataclass(frozen=True)
class Plan:
    """The defaults are the full benchmark. Its seeds are for reporting: tune on those below 100."""

    store: Store
    problems: list[str]
    data: Path | None = None
    jobs: int = 1
    seeds: Sequence[int] = range(100, 110)
    table_seeds: Sequence[int] = range(100, 150)
    botorch_seeds: int = 5  # it costs the most by far
    peers: list[Method] = field(default_factory=lambda: PEERS)
    run_peers: bool = True  # otherwise, use the peers' stored runs and no more
    quick: bool = False

    def group(self, *names: str) -> list[str]:
        return [problem for name in names for problem in GROUPS[name] if problem in self.problems]

    def tasks(self, methods: Iterable[Method], problems: Iterable[str]) -> Iterator[Task]:
        for method, problem in product(methods, problems):
            is_table = problem in GROUPS["tables"]
            seeds = self.table_seeds if is_table else self.seeds
            if method == BOTORCH:
                seeds = [] if is_table else seeds[: self.botorch_seeds]
            yield from ((method, problem, seed) for seed in seeds)

    def stored(self, methods: Iterable[Method], problems: Iterable[str]) -> Results:
        results: Results = {}
        for method, problem, seed in self.tasks(methods, problems):
            if run := self.store.load(method, problem, seed):
                results.setdefault(method, {}).setdefault(problem, []).append(run)
        return results

    def results(self, methods: Sequence[Method], problems: Sequence[str]) -> Results:
        """The runs, after making those that the store lacks."""
        runnable = [method for method in methods if self.run_peers or method not in PEERS]
        missing = [task for task in self.tasks(runnable, problems) if not self.store.load(*task)]
        for done, (task, run) in enumerate(self.execute(missing), start=1):
            self.store.save(*task, run)
            method, problem, seed = task
            note = f"{method.name} on {problem}, seed {seed}: regret {run.regret[-1]:.3g}"
            print(f"[{done}/{len(missing)}] {note}", file=sys.stderr)
        return self.stored(methods, problems)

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
        return run_campaign(problem, method.start(problem, seed), seed, method.batch)
