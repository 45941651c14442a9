"""nninf and random choices, in a given context."""

from ..methods.ours import Nninf
from ..methods.simple import RandomSearch
from ..problems import Params


class NninfGiven(Nninf):
    def ask_given(self, context: Params, unrun: list[Params] | None) -> Params:
        self._open.append(self.optimizer.ask(candidates=self._candidates, fixed=context))
        return self._open[-1].params


class RandomGiven(RandomSearch):
    def ask_given(self, context: Params, unrun: list[Params] | None) -> Params:
        return self.ask(unrun) | context
