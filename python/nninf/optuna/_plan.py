"""The point that a running trial is given, value by value."""

from dataclasses import dataclass
from itertools import islice
from typing import Any

from optuna.distributions import BaseDistribution

from .._trial import Params
from ._layout import Layout, Sighting


@dataclass
class Plan:
    """A trial's point. It stands for as long as the trial asks for what the layout expects, and takes it."""

    layout: Layout
    point: Params
    checked: int  # how many of the trial's values are known to agree with it

    def agrees_with(self, so_far: Sighting) -> bool:
        for name, value in islice(so_far.params.items(), self.checked, None):
            asked = so_far.distributions[name]
            slot = self.layout.slot_for(name, asked, so_far.params)
            if slot is None:
                return False
            if not slot.held and not (
                slot.key in self.point and slot.gives(self.point[slot.key], value, asked)
            ):
                return False
        self.checked = len(so_far.params)
        return True

    def value(self, name: str, asked: BaseDistribution, so_far: Sighting) -> tuple[Any, ...]:
        """Empty if there is none; None may be a choice."""
        slot = self.layout.slot_for(name, asked, so_far.params)
        if slot is None or slot.key not in self.point:
            return slot.held if slot else ()
        return (slot.scale.decode(self.point[slot.key], asked),)
