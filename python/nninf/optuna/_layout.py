"""A space that stands for an Optuna objective, and the translation of trials into its points."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from optuna.distributions import BaseDistribution

from .._trial import Params
from ._distributions import Scale

# A choice with one label. Trials from before a parameter was added, dropped or held have another, so they
# teach without being taken for points of the present space.
_ERA, _NOW, _BEFORE = "version of the objective", "present", "earlier"


class Sighting(NamedTuple):
    """What a trial has asked for, in order."""

    params: Mapping[str, Any]
    distributions: Mapping[str, BaseDistribution]
    whole: bool = False  # it has asked for all that it needs, so what it lacks is evidence too


@dataclass(frozen=True)
class Condition:
    parent: "Slot"
    codes: frozenset[int]

    def holds_for(self, params: Mapping[str, Any]) -> bool:
        name = self.parent.name
        return name in params and self.parent.encode(params[name]) in self.codes


@dataclass(frozen=True)
class Slot:
    """One of nninf's parameters. An Optuna name has several if its distribution differs by branch."""

    name: str
    key: str  # its name in the space, which allows fewer names than Optuna does
    scale: Scale
    when: tuple[Condition, ...] = ()
    added: bool = False  # the objective did not always ask for it
    held: tuple[Any, ...] = ()  # its one value, if there is nothing to choose; the space then leaves it out

    def encode(self, value: Any, drawn_from: BaseDistribution | None = None) -> Any:
        return self.scale.encode(value, drawn_from or self.scale.distribution)

    def gives(self, code: Any, value: Any, asked: BaseDistribution) -> bool:
        """Whether the code stands for the value."""
        if not self.scale.suits(asked):
            return False
        return asked.to_internal_repr(self.scale.decode(code, asked)) == asked.to_internal_repr(value)

    def is_active_at(self, point: Params) -> bool:
        return all(point.get(condition.parent.key) in condition.codes for condition in self.when)


@dataclass(frozen=True)
class Layout:
    slots: tuple[Slot, ...] = ()  # parents first
    dropped: frozenset[str] = frozenset()  # names that the objective no longer asks for
    has_eras: bool = False
    # By name, how many whole trials lacked it where the conditions make it active.
    unexplained: Mapping[str, int] = field(default_factory=dict, compare=False)

    @cached_property
    def searched(self) -> Sequence[Slot]:
        return [slot for slot in self.slots if not slot.held]

    def parameters(self) -> list[dict[str, Any]]:
        parameters = [{"name": slot.key} | slot.scale.parameter() | _when(slot) for slot in self.searched]
        return parameters + [{"name": _ERA, "type": "choice", "values": [_NOW]}] * self.has_eras

    def slot_for(self, name: str, distribution: BaseDistribution, params: Mapping[str, Any]) -> Slot | None:
        """None if the layout does not expect that request beside those values."""
        for slot in self._by_name.get(name, ()):
            if slot.scale.suits(distribution) and all(each.holds_for(params) for each in slot.when):
                return slot
        return None

    def can_encode(self, name: str, value: Any) -> bool:
        """An enqueued value is unchecked until the objective asks for it."""
        try:
            return all(math.isfinite(slot.encode(value)) for slot in self._by_name.get(name, ()))
        except (TypeError, ValueError, OverflowError):
            return False

    def expects(self, sighting: Sighting) -> bool:
        return all(
            self.slot_for(name, sighting.distributions[name], sighting.params) for name in sighting.params
        )

    def lacking(self, params: Mapping[str, Any]) -> Iterator[Slot]:
        """The slots that are active beside these values, and have none."""
        for slot in self.slots:
            if slot.name not in params and all(condition.holds_for(params) for condition in slot.when):
                yield slot

    def is_earlier(self, sighting: Sighting) -> bool:
        params = sighting.params
        differs = (
            slot.encode(params[slot.name]) != slot.encode(slot.held[0])
            if slot.scale.levels()
            else params[slot.name] != slot.held[0]
            for slot in self.slots
            if slot.held and slot.name in params and all(each.holds_for(params) for each in slot.when)
        )
        lacks = sighting.whole and any(slot.added for slot in self.lacking(params))
        return lacks or not self.dropped.isdisjoint(params) or any(differs)

    def point(self, sighting: Sighting, planned: Params) -> Params:
        """What the trial never asked for had no effect, so it is as `planned`, or else in the middle."""
        point: Params = {}
        for slot in self.searched:
            if not slot.is_active_at(point):
                continue
            code = planned.get(slot.key)
            if slot.name in sighting.params:
                value, asked = sighting.params[slot.name], sighting.distributions.get(slot.name)
                if code is None or asked is None or not slot.gives(code, value, asked):
                    code = slot.encode(value, asked)
            point[slot.key] = slot.scale.middle() if code is None else code
        return point | ({_ERA: _BEFORE if self.is_earlier(sighting) else _NOW} if self.has_eras else {})

    def fixed(self, sighting: Sighting, preset: Mapping[str, Any], planned: Params) -> Params:
        """The codes of the values so far, and of the preset ones that those or `planned` make active."""
        fixed: Params = {}
        for slot in self.searched:
            if slot.name in sighting.params:
                code = slot.encode(sighting.params[slot.name], sighting.distributions[slot.name])
            elif slot.name in preset and slot.scale.is_absolute:
                code = slot.encode(preset[slot.name])
            else:
                continue
            if slot.is_active_at(fixed) or slot.key in planned:
                fixed[slot.key] = slot.scale.nearest(code)
        return fixed

    def claim(self, point: Params) -> dict[str, float]:
        """The point by name and in Optuna's internal form, which any process can read."""
        scales = ((slot.name, slot.scale, point[slot.key]) for slot in self.searched if slot.key in point)
        return {
            name: scale.distribution.to_internal_repr(scale.decode(code, scale.distribution))
            for name, scale, code in scales
        }

    def claimed(self, claim: Mapping[str, float]) -> Params:
        return {
            slot.key: slot.encode(slot.scale.distribution.to_external_repr(claim[slot.name]))
            for slot in self.searched
            if slot.name in claim and slot.scale.distribution._contains(claim[slot.name])
        }

    @cached_property
    def _by_name(self) -> Mapping[str, Sequence[Slot]]:
        slots: dict[str, list[Slot]] = {}
        for slot in self.slots:
            slots.setdefault(slot.name, []).append(slot)
        return slots


def _when(slot: Slot) -> dict[str, Any]:
    return {"when": {each.parent.key: sorted(each.codes) for each in slot.when}} if slot.when else {}
