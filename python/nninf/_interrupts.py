"""Keeping Ctrl-C out of a step that must not be cut in two, and letting it into one that can be stopped."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from types import FrameType

_held: list[Callable[[], object]] = []  # by the main thread


def is_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


def release_interrupt() -> None:
    """Let a Ctrl-C that is being held back take effect here."""
    if _held:
        _held.pop()()


class _Holder:
    def __init__(self, handler: Callable[[int, FrameType | None], object]) -> None:
        self._handler = handler

    def __call__(self, number: int, frame: FrameType | None) -> None:
        if _held:
            release_interrupt()
        else:
            _held.append(partial(self._handler, number, frame))


@contextmanager
def interrupt_deferred() -> Iterator[None]:
    """Hold Ctrl-C back until the block ends, or releases it. A second one gets through at once."""
    handler = signal.getsignal(signal.SIGINT)
    if not is_main_thread() or not callable(handler) or isinstance(handler, _Holder):
        yield
        return
    try:
        signal.signal(signal.SIGINT, _Holder(handler))
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        release_interrupt()
