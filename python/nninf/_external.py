"""A network that runs outside the library, and the callbacks that reach it."""

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from ctypes import c_void_p
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import Error, invalid, refuse
from ._library import Batch, Features, Gradients, library
from ._progress import PassCounter

Array = NDArray[np.float64]


@dataclass(frozen=True)
class ExternalNetwork:
    """Any model, in any framework, to pass as `Optimizer(..., network=)`.

    `features(inputs)` gives a list of arrays, one for each group, with a row for each input. The inputs
    have the shape (n, *shape) if the space's one setting is an array, and otherwise a column for each number
    and for each value of a choice. `gradients(inputs, weights)` gives the gradient by the inputs of the sum
    of weights times features. With `progress`, a call that takes over a second says so on stderr.
    """

    features: Callable[[Array], Sequence[ArrayLike]]
    gradients: Callable[[Array, list[Array]], ArrayLike] | None = None
    progress: bool = True

    def __post_init__(self) -> None:
        if not callable(self.features):
            raise refuse("features", self.features, "a function")
        if not (self.gradients is None or callable(self.gradients)):
            raise refuse("gradients", self.gradients, "a function or None")


class _Call(threading.local):
    """What a thread's present call of the library has met in the network."""

    failure: BaseException | None = None
    counter: PassCounter | None = None
    is_in_network = False


_call = _Call()


@contextmanager
def network_calls() -> Iterator[None]:
    """Around a call that may run a network: an exception of the network's is the cause of its error."""
    if _call.is_in_network:
        raise invalid("unsupported", "network", "a network's functions must not call an optimizer")
    try:
        yield
    except Error as error:
        if _call.failure is None:
            raise
        if isinstance(_call.failure, Exception):
            raise error from _call.failure
        raise _call.failure from None  # Ctrl-C
    finally:
        if _call.counter:
            _call.counter.close()
        _call.failure = _call.counter = None


class Callbacks:
    """A network as the C API calls it. It must live as long as the library may do that."""

    def __init__(self, network: ExternalNetwork, space: dict[str, Any]) -> None:
        self.network = network
        self._shapes: list[tuple[int, ...]] = []  # of a row of each group
        self._input_shapes: dict[int, list[int]] = {}
        self.follow(space)
        self.features = Features(self._features)
        self.gradients = Gradients(self._gradients) if network.gradients else Gradients()

    def follow(self, space: dict[str, Any]) -> None:
        settings = [parameter for parameter in space["parameters"] if "role" not in parameter]
        if len(settings) == 1 and "shape" in settings[0]:
            self._input_shapes[math.prod(settings[0]["shape"])] = settings[0]["shape"]

    def _features(self, inputs: Any, reply: c_void_p, _: None) -> None:
        def groups() -> list[Array]:
            given = self.network.features(self._inputs(inputs[0]))
            if not isinstance(given, list | tuple):
                raise TypeError(f"it gave a {type(given).__name__}, but must give a list of arrays")
            arrays = [np.asarray(group, dtype=float) for group in given]
            self._shapes = [array.shape[1:] for array in arrays]
            return arrays

        self._answer(reply, groups)

    def _gradients(self, inputs: Any, weights: Any, _count: int, reply: c_void_p, _: None) -> None:
        def gradient() -> list[Array]:
            assert self.network.gradients
            groups = [_array(weights[k]).reshape(-1, *shape) for k, shape in enumerate(self._shapes)]
            return [np.asarray(self.network.gradients(self._inputs(inputs[0]), groups), dtype=float)]

        self._answer(reply, gradient)

    def _inputs(self, batch: Batch) -> Array:
        return _array(batch).reshape(batch.rows, *self._input_shapes.get(batch.columns, [-1]))

    def _answer(self, reply: c_void_p, compute: Callable[[], list[Array]]) -> None:
        """An exception must not unwind through the library."""
        try:
            _call.is_in_network = True
            for array in map(np.ascontiguousarray, compute()):
                library().nninf_reply_add(reply, array.ctypes.data, len(array), math.prod(array.shape[1:]))
            if self.network.progress:
                _call.counter = _call.counter or PassCounter()
                _call.counter.count()
        except BaseException as error:
            _call.failure = error
            library().nninf_reply_fail(reply, f"{type(error).__name__}: {error}".encode(errors="replace"))
        finally:
            _call.is_in_network = False


def _array(batch: Batch) -> Array:
    return np.ctypeslib.as_array(batch.values, (batch.rows, batch.columns)).copy()
