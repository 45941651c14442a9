"""Works out a layout from what an objective has asked for."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from optuna.distributions import BaseDistribution

from ._conditions import Parent, conditions_for
from ._distributions import first_value
from ._layout import Layout, Sighting, Slot
from ._ranges import Variant, variants_of

_TRIALS_TO_DROP = 3  # fewer in a row without a parameter may just have returned early
_LONGEST_NAME = 200  # characters of a name that its key shows


def infer_layout(sightings: Sequence[Sighting], always: Mapping[str, Any]) -> Layout:
    """It expects the last sighting. `always` has the values that some names get whenever they are asked."""
    asked: dict[str, dict[int, BaseDistribution]] = {}
    for i, sighting in enumerate(sightings):
        for name in sighting.params:
            asked.setdefault(name, {})[i] = sighting.distributions[name]
    whole = [i for i, sighting in enumerate(sightings) if sighting.whole]

    slots: list[Slot] = []
    parents: list[Parent] = []
    dropped: set[str] = set()
    unexplained: Counter[str] = Counter()
    for name, distributions in asked.items():
        comes_first = all(next(iter(sightings[i].params)) == name for i in distributions)
        variants = variants_of(name, distributions, parents, comes_first)
        lacking = [i for i in whole if i not in distributions]
        found: list[Slot] = []
        for variant in variants:
            within = [i for i in lacking if all(c.holds_for(sightings[i].params) for c in variant.when)]
            when, absent = conditions_for(variant.present, within, parents, variant.when)
            given_up = len(absent) >= _TRIALS_TO_DROP and absent[0] > variant.present[-1]
            if given_up or not dropped.isdisjoint(sightings[variant.present[-1]].params):
                continue
            added = bool(absent) and absent[-1] < variant.present[0]
            unexplained[name] += 0 if added else len(absent)
            key = f"{name[:_LONGEST_NAME]!a} #{len(slots) + len(found) + 1}"
            slot = Slot(name, key, variant.scale, when, added)
            found.append(replace(slot, held=_held(slot, always)))
        slots += found
        if not found:
            dropped.add(name)
        elif len(variants) == 1 and found[0].scale.levels() and not found[0].held:
            parents.append(_as_parent(found[0], variants[0], sightings, parents))
    layout = Layout(tuple(slots), frozenset(dropped), unexplained=unexplained)
    may_differ = dropped or any(slot.added or slot.held for slot in slots)
    return replace(layout, has_eras=bool(may_differ) and any(map(layout.is_earlier, sightings)))


def _held(slot: Slot, always: Mapping[str, Any]) -> tuple[Any, ...]:
    """An ask can fix the others. Fixing a conditional parameter would force its branch."""
    distribution = slot.scale.distribution
    if slot.name in always and (slot.when or not slot.scale.is_absolute):
        return (always[slot.name],)
    if distribution.single():
        return (first_value(distribution),)
    return ()


def _as_parent(
    slot: Slot, variant: Variant, sightings: Sequence[Sighting], others: Sequence[Parent]
) -> Parent:
    conditions = [(other.codes, c.codes) for c in slot.when for other in others if other.slot is c.parent]
    active = (i for i in variant.present if all(codes.get(i) in allowed for codes, allowed in conditions))
    return Parent(slot, {i: slot.encode(sightings[i].params[slot.name]) for i in active})
