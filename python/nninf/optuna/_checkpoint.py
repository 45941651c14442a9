"""What a copy of the sampler needs to go on as the original would.

It holds none of the user's objects, which may not pickle or may have copies that differ from them. The
study's storage, trials and unusual choices are found again in the study that the copy is given.
"""

import io
import pickle
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from optuna.distributions import BaseDistribution, CategoricalDistribution
from optuna.study import StudyDirection
from optuna.trial import FrozenTrial

from ._history import Mark
from ._layout import Layout

_PLAIN_CHOICES = (type(None), bool, int, float, str)


class Checkpoint(NamedTuple):
    directions: Sequence[StudyDirection]
    marks: Mapping[int, Mark]
    content: bytes  # pickled at once, since other threads go on changing the original

    def fits(self, directions: Sequence[StudyDirection], trials: Mapping[int, FrozenTrial]) -> bool:
        """Whether they are of the study that it was made in, or a copy, at that time or later."""
        return self.directions == directions and all(
            number in trials and mark.fits(trials[number]) for number, mark in self.marks.items()
        )


def pack(content: object, outside: Mapping[str, object], layouts: Iterable[Layout]) -> bytes:
    """The objects in `outside` and the layouts' unusual choices are only named."""
    asked = ((slot.name, slot.scale.distribution) for layout in layouts for slot in layout.slots)
    names = {id(each): name for name, each in (*_unusual_choices(asked), *outside.items())}

    class Packer(pickle.Pickler):
        def persistent_id(self, each: object) -> object:
            return names.get(id(each))

    file = io.BytesIO()
    Packer(file).dump(content)
    return file.getvalue()


def unpack(content: bytes, outside: Mapping[str, object], trials: Iterable[FrozenTrial]) -> Any:
    """None if the trials lack a choice that it names."""
    latest = {name: asked for trial in trials for name, asked in trial.distributions.items()}
    objects = dict((*_unusual_choices(latest.items()), *outside.items()))

    class Unpacker(pickle.Unpickler):
        def persistent_load(self, name: object) -> object:
            if name not in objects:
                raise _UnknownChoiceError
            return objects[name]

    with suppress(_UnknownChoiceError):
        return Unpacker(io.BytesIO(content)).load()
    return None


class _UnknownChoiceError(Exception):
    pass


def _unusual_choices(asked: Iterable[tuple[str, BaseDistribution]]) -> Iterator[tuple[object, object]]:
    for name, distribution in asked:
        choices = distribution.choices if isinstance(distribution, CategoricalDistribution) else ()
        for i, choice in enumerate(choices):
            if type(choice) not in _PLAIN_CHOICES:
                yield (name, i, len(choices)), choice
