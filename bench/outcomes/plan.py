"""What the benchmarks with several outcomes cover, and where their runs are kept."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from .. import methods, run_lines
from ..campaign import Run
from ..methods import Method
from ..plan import Plan, Results, Task
from ..store import Store
from .campaign import run_campaign
from .methods import PEERS
from .problems import FORMULAS, GROUPS, PROBLEMS, batch_size, make
from .tables import TABLES

FOLDER = "outcomes"


class OutcomeStore(Store):
    """The folder `outcomes` within each of another store's, for this package's peers."""

    def __init__(self, store: Store) -> None:
        super().__init__(store._folder / FOLDER, store._peer_folder and store._peer_folder / FOLDER)

    def load(self, method: Method, problem: str, seed: int) -> Run | None:
        if method in PEERS:
            return run_lines.read(self._peer_path(method, seed), problem, seed)
        return super().load(method, problem, seed)

    def save(self, method: Method, problem: str, seed: int, run: Run) -> None:
        if method in PEERS:
            run_lines.append(self._peer_path(method, seed), problem, seed, run)
        else:
            super().save(method, problem, seed, run)


@dataclass(frozen=True)
class OutcomePlan(Plan):
    """Every problem has the same seeds."""

    @staticmethod
    def like(plan: Plan) -> "OutcomePlan":
        """With another plan's folders and seeds, and without the peers that it leaves out."""
        if plan.data:
            for file in (file for table in TABLES.values() for file in vars(table).values()):
                if not (plan.data / file).is_file():
                    raise ValueError(f"--data {plan.data} must hold {file}; see docs/benchmarks/running.md")
        left_out = [peer.name for peer in methods.PEERS if peer not in plan.peers]
        return OutcomePlan(
            OutcomeStore(plan.store),
            list(PROBLEMS if plan.data else FORMULAS),
            plan.data,
            plan.jobs,
            plan.seeds,
            peers=[peer for peer in PEERS if peer.name not in left_out],
            run_peers=plan.run_peers,
            quick=plan.quick,
        )

    def group(self, *names: str) -> list[str]:
        return [problem for name in names for problem in GROUPS[name] if problem in self.problems]

    def seeds_for(self, problem: str) -> Sequence[int]:
        return self.seeds

    def tasks(self, methods: Iterable[Method], problems: Sequence[str]) -> Iterator[Task]:
        """Seed by seed across all the methods, so that stopping early leaves a balanced set."""
        yield from sorted(super().tasks(methods, problems), key=lambda task: task[2])

    def results(self, methods: Sequence[Method], problems: Sequence[str]) -> Results:
        self.run_missing([method for method in methods if self.run_peers or method not in PEERS], problems)
        return self.stored(methods, problems)

    def run(self, task: Task) -> Run:
        method, name, seed = task
        problem = make(name, seed, self.data)
        searcher = method.load()(problem, seed, **method.options)
        return run_campaign(problem, searcher, seed, max(method.batch, batch_size(name)))
