"""The conditions under which an objective asks for a parameter, as far as its trials show them."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ._distributions import Choice
from ._layout import Condition, Slot

_MOST_ANCESTORS = 64  # that a parameter may have
# Among more levels than this, most are seen once, and a list of them would explain anything.
_FEW_LEVELS = 12


class Parent(NamedTuple):
    slot: Slot
    codes: dict[int, Any]  # by the position of each trial in which it is active and has a value


def conditions_for(
    present: Sequence[int], absent: Sequence[int], parents: Sequence[Parent], given: Sequence[Condition] = ()
) -> tuple[tuple[Condition, ...], Sequence[int]]:
    """Conditions that hold in the `present` trials, and the `absent` ones in which they hold all the same.

    It adds to those `given` the one that rules out the most, until none rules out any. A wrong guess lasts
    only until a trial contradicts it.
    """
    chosen = list(given)
    if not absent:
        return tuple(chosen), absent
    options = [
        (condition, parent.codes)
        for parent in parents
        if all(i in parent.codes for i in present)
        for condition in _covering(parent, present)
    ]
    while absent:
        left = [
            (condition, [i for i in absent if codes.get(i) in condition.codes])
            for condition, codes in options
            if all(condition.parent is not other.parent for other in chosen)
            and len(_ancestors([*chosen, condition])) <= _MOST_ANCESTORS
        ]
        best = min(left, key=lambda option: len(option[1]), default=None)
        if best is None or len(best[1]) == len(absent):
            break
        chosen.append(best[0])
        absent = best[1]
    return tuple(chosen), absent


def _covering(parent: Parent, present: Sequence[int]) -> Iterator[Condition]:
    """The plainest first. Each holds in the latest trial, whatever was run in other ranges before it."""
    levels = parent.slot.scale.levels() or range(0)
    seen = {parent.codes[i] for i in present}
    if parent.codes[present[-1]] not in levels:
        return
    if not isinstance(parent.slot.scale, Choice):
        low, high = max(int(min(seen)), levels.start), min(int(max(seen)) + 1, levels.stop)
        for run in (range(low, levels.stop), range(levels.start, high), range(low, high)):
            yield Condition(parent.slot, frozenset(run))
    if isinstance(parent.slot.scale, Choice) or len(levels) <= _FEW_LEVELS:
        yield Condition(parent.slot, frozenset(int(code) for code in seen if code in levels))


def _ancestors(conditions: Sequence[Condition]) -> set[str]:
    keys: set[str] = set()
    waiting = list(conditions)
    while waiting:
        parent = waiting.pop().parent
        if parent.key not in keys:
            keys.add(parent.key)
            waiting.extend(parent.when)
    return keys
