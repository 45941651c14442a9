"""Why one name has had several distributions: a branch, another parameter's value, or an edit."""

from collections.abc import Mapping, Sequence
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from optuna.distributions import BaseDistribution

from ._conditions import Parent
from ._distributions import OWN_SHARE, Choice, Scale, is_numeric, scale_of
from ._layout import Condition

# A person edits a range now and then. One that has lasted under three trials, three times, is computed.
_BRIEF_TRIALS = 3
_BRIEF_RANGES = 3


class Variant(NamedTuple):
    scale: Scale
    when: tuple[Condition, ...]
    present: Sequence[int]


def variants_of(
    name: str, asked: Mapping[int, BaseDistribution], parents: Sequence[Parent], comes_first: bool
) -> list[Variant]:
    """`asked` has the distributions by the trial's position, the latest last."""
    history = list(asked.values())
    if changes := _changes(history):
        for parent in parents:
            branches = _branches(asked, parent)
            # An edit shows in every branch, so dividing the trials by branch would not lessen the changes.
            if branches and 2 * sum(map(_changes, branches.values())) < changes:
                return _by_branch(name, list(asked), parent, branches)
    computed = changes and not comes_first and _is_computed(history)
    return [Variant(OWN_SHARE if computed else scale_of(name, history[-1]), (), list(asked))]


def _changes(history: Sequence[BaseDistribution]) -> int:
    return sum(before != after for before, after in pairwise(history))


def _branches(asked: Mapping[int, BaseDistribution], parent: Parent) -> dict[int, list[BaseDistribution]]:
    branches: dict[int, list[BaseDistribution]] = {}
    if isinstance(parent.slot.scale, Choice) and all(parent.codes.get(i, -1) >= 0 for i in asked):
        for i, distribution in asked.items():
            branches.setdefault(parent.codes[i], []).append(distribution)
    return branches


def _by_branch(
    name: str, present: Sequence[int], parent: Parent, branches: Mapping[int, Sequence[BaseDistribution]]
) -> list[Variant]:
    """Branches with the same scale share a variant."""
    scales = {
        code: OWN_SHARE if _is_computed(history) else scale_of(name, history[-1])
        for code, history in branches.items()
    }
    variants: list[Variant] = []
    for scale in scales.values():
        if all(scale != variant.scale for variant in variants):
            codes = frozenset(code for code, other in scales.items() if other == scale)
            within = [i for i in present if parent.codes[i] in codes]
            variants.append(Variant(scale, (Condition(parent.slot, codes),), within))
    return variants


def _is_computed(history: Sequence[Any]) -> bool:
    """From other parameters, that is. Bounds that each move only one way follow a schedule instead."""
    if not all(map(is_numeric, history)):
        return False
    lasted = [len(list(run)) for _, run in groupby(history)][:-1]
    brief = sum(trials < _BRIEF_TRIALS for trials in lasted)
    ends = [each.low for each in history], [each.high for each in history]
    scheduled = all(end in (sorted(end), sorted(end, reverse=True)) for end in ends)
    return brief >= _BRIEF_RANGES and not scheduled
