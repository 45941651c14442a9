"""The interfaces through which the benchmark drives the methods."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NoReturn

from ..encoding import UnitCube
from ..problems import Array, Params, Problem

Objective = Callable[[Array], float]  # on the unit cube; it raises once the budget is spent
Solver = Callable[[Objective, int, int], NoReturn]  # also takes the dimension and a seed


class Searcher(ABC):
    """Minimises one problem. It may read the space and whether there is noise, nothing else."""

    def __init__(self, problem: Problem) -> None:
        self.cube = UnitCube(problem.space)
        self.results: list[tuple[Params, float]] = []
        self.unguided = 0  # trials that were random because the method's model failed

    @abstractmethod
    def ask(self, unrun: list[Params] | None) -> Params:
        """The next settings. On a table, `unrun` lists the rows left, and they must be one of those."""

    def ask_batch(self, count: int, unrun: list[Params] | None) -> list[Params]:
        batch: list[Params] = []
        for _ in range(count):
            batch.append(self.ask([row for row in unrun if row not in batch] if unrun and batch else unrun))
        return batch

    def tell(self, params: Params, value: float) -> None:
        """The result of the oldest open ask or, if there is none, of an earlier experiment."""
        self.results.append((params, value))

    def recommend(self) -> Params:
        """The settings that the method would hand to its user now."""
        return min(self.results, key=lambda result: result[1])[0]
