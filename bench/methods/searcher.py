"""The one interface through which the benchmark drives every method."""

from abc import ABC, abstractmethod

from ..encoding import UnitCube
from ..problems import Params, Problem


class Searcher(ABC):
    """Minimises one problem. It may read the space and whether there is noise, nothing else."""

    def __init__(self, problem: Problem) -> None:
        self.cube = UnitCube(problem.space)
        self.results: list[tuple[Params, float]] = []

    @abstractmethod
    def ask(self, unrun: list[Params] | None) -> Params:
        """The next settings. On a table, `unrun` lists the rows left; a method may ignore it."""

    def tell(self, params: Params, value: float) -> None:
        """The result of the oldest open ask, at the settings that were really run."""
        self.results.append((params, value))

    def recommend(self) -> Params:
        """The settings that the method would hand to its user now."""
        return min(self.results, key=lambda result: result[1])[0]
