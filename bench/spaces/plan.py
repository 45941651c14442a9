"""The methods under comparison, what they run on, and where their runs are kept."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from importlib import import_module

from .. import methods
from ..campaign import Run, run_campaign
from ..methods import Method
from ..plan import Plan, Task
from ..store import Store
from .campaign import converge_and_widen, run_contexts, run_to_target
from .contexts import ContextProblem
from .problems import GENERATED, GROUPS, NEED_DATA, make
from .widening import WideningProblem

FOLDER = "spaces"
SEEDS = range(100, 120)

# A peer keeps its name in `bench.methods`, by which the store and the scores know it for one.
_CONTEXTS, _CONDITIONS = GROUPS["contexts"], GROUPS["conditions"]
_BY_RUN = "optuna_samplers.DefineByRun"
NNINF = replace(methods.NNINF, source="searchers.NninfGiven", problems=[*GENERATED, *NEED_DATA])
NEW_STUDY = replace(NNINF, name="nninf-new-study", label="a new study")
BOTORCH = replace(methods.BOTORCH, source="botorch_fixed.BotorchGiven", problems=_CONTEXTS)
RANDOM_GIVEN = replace(methods.RANDOM, source="searchers.RandomGiven", problems=_CONTEXTS)
TPE = replace(methods.TPE, source=_BY_RUN, options={"sampler": "TPESampler"}, problems=_CONDITIONS)
RANDOM = replace(methods.RANDOM, source=_BY_RUN, options={"sampler": "RandomSampler"}, problems=_CONDITIONS)

OURS = {"contexts": [NNINF], "conditions": [NNINF], "widening": [NNINF, NEW_STUDY]}
PEERS = {"contexts": [BOTORCH, RANDOM_GIVEN], "conditions": [TPE, RANDOM], "widening": []}


@dataclass(frozen=True)
class SpacePlan(Plan):
    """Every problem has the same seeds."""

    @staticmethod
    def like(plan: Plan, group: str, problems: Sequence[str]) -> "SpacePlan":
        """With another plan's folders and chosen seeds, and without the peers or tables that it lacks."""
        folder, peer_folder = plan.store._folder, plan.store._peer_folder
        return SpacePlan(
            Store(folder / FOLDER, peer_folder and peer_folder / FOLDER),
            [problem for problem in problems if plan.data or problem not in NEED_DATA],
            plan.data,
            plan.jobs,
            SEEDS if plan.seeds == Plan.seeds else plan.seeds,
            peers=[peer for peer in PEERS[group] if peer in plan.peers],
            run_peers=plan.run_peers,
        )

    def seeds_for(self, problem: str) -> Sequence[int]:
        return self.seeds

    def tasks(self, methods: Iterable[Method], problems: Sequence[str]) -> Iterator[Task]:
        """Seed by seed across all the methods, so that stopping early leaves a balanced set."""
        yield from sorted(super().tasks(methods, problems), key=lambda task: task[2])

    def run(self, task: Task) -> Run:
        method, name, seed = task
        problem = make(name, seed, self.data)
        module, maker = method.source.split(".")
        start = getattr(import_module(f".{module}", __package__), maker)
        if isinstance(problem, WideningProblem) and method != NEW_STUDY:
            searcher = start(replace(problem, space=problem.narrow), seed, **method.options)
            converge_and_widen(problem, searcher, seed)
        else:
            searcher = start(problem, seed, **method.options)
        if isinstance(problem, WideningProblem):
            return run_to_target(problem, searcher)
        if isinstance(problem, ContextProblem):
            return run_contexts(problem, searcher, seed)
        return run_campaign(problem, searcher, seed)
