"""The sampler's options for `nninf.Optimizer`, some of which depend on a space that is not yet known."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from .._errors import refuse
from .._network import Network
from .._numbers import finite_number
from .._optimizer import Optimizer
from .._trial import Params
from ._layout import Layout, Sighting

NEED_THE_SPACE = ("network", "pretrain")


def checked(options: Mapping[str, Any], noisy: bool) -> dict[str, Any]:
    """Refuses now, and not in the middle of a study, all that can be judged without one."""
    given = {name: value for name, value in options.items() if value is not None}
    if "study" in given:
        raise refuse("study", given["study"], "left out; give optuna.create_study a storage instead")
    if "space" in given:
        raise refuse("space", given["space"], "left out, since the objective's own calls describe it")
    if "network" in given and not isinstance(given["network"], Network):
        raise refuse("network", given["network"], "an nninf.Network; nninf.from_torch makes one")
    if "pretrain" in given:
        given["pretrain"] = _each_campaign(given["pretrain"], _rows)
    space = {
        "parameters": [{"name": "x", "type": "real", "low": 0, "high": 1}],
        "objectives": [{"noisy": noisy}],
    }
    _Silent(space, **{name: value for name, value in given.items() if name not in NEED_THE_SPACE}).close()
    return given


def for_study(options: Mapping[str, Any], goals: Mapping[str, str], layout: Layout | None) -> dict[str, Any]:
    """`layout` is None until a whole trial has shown the space."""
    given = dict(options)
    goal = given.pop("goal", None)
    if goal is not None and any(goal != direction for direction in goals.values()):
        raise refuse("goal", goal, f"left out, or the study's own direction ({', '.join(goals.values())})")
    if layout is None:
        return {name: value for name, value in given.items() if name not in NEED_THE_SPACE}
    if "pretrain" in given:
        given["pretrain"] = _each_campaign(
            given["pretrain"],
            lambda field, rows: [
                (_point(f"{field}[{i}]", row[0], layout), row[1]) for i, row in enumerate(rows)
            ],
        )
    return given


def _each_campaign(pretrain: Any, convert: Callable[[str, Any], Any]) -> Any:
    if isinstance(pretrain, Mapping):
        return {name: convert(f"pretrain[{name!r}]", rows) for name, rows in pretrain.items()}
    return convert("pretrain", pretrain)


def _rows(field: str, pairs: object) -> list[tuple[Params, float]]:
    if not isinstance(pairs, Iterable):
        raise refuse(field, pairs, "a list of (params, value) pairs")
    rows = []
    for i, pair in enumerate(pairs):
        if not isinstance(pair, tuple | list) or len(pair) != 2 or not isinstance(pair[0], Mapping):
            raise refuse(f"{field}[{i}]", pair, "a (params, value) pair")
        rows.append((dict(pair[0]), finite_number(f"{field}[{i}]'s value", pair[1])))
    return rows


def _point(field: str, params: Mapping[str, Any], layout: Layout) -> Params:
    for slot in layout.searched:
        if not slot.scale.is_absolute:
            raise refuse("pretrain", "given", f"left out, since the range of {slot.name!r} is not constant")
        if slot.name in params and not layout.can_encode(slot.name, params[slot.name]):
            raise refuse(f"{slot.name!r} in {field}", params[slot.name], f"of {slot.scale.distribution}")
    for slot in layout.lacking(params):
        if not slot.held and not layout.unexplained.get(slot.name):
            raise refuse(field, params, f"given a value for {slot.name!r}")
    return layout.point(Sighting(params, {}), {})


class _Silent(Optimizer):
    """The optimizer of the study itself will give the warnings."""

    def _report(self) -> None:
        pass
