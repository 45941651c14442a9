"""Stopping the library while it thinks: by a signal, such as Ctrl-C, or by cancelling a task."""

import asyncio
from collections.abc import Callable, Generator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from typing import Any, TypeVar

from ._interrupts import release_interrupt
from ._library import Handle, Poll, Progress, call_for_pointer, call_for_text, library

Result = TypeVar("Result")


def _listen(raised: list[BaseException]) -> Generator[int, object, None]:
    """Python runs a signal's handler only while it runs code, so the library polls this.

    It is a generator so that it resumes inside the `try`. At the start of a function, ctypes would swallow
    what the handler raises.
    """
    try:
        yield 0
        while True:
            release_interrupt()
            yield 0
    except GeneratorExit:
        raise
    except BaseException as error:
        raised.append(error)
    while True:
        yield 1


class Stop:
    """A flag, and a `handle` of the optimizer that heeds it.

    With `by_signals`, for the main thread, any signal whose handler raises sets it. What that raised then
    takes the place of the library's error.
    """

    def __init__(
        self, optimizer: Handle, *, by_signals: bool, progress: Callable[[int, int], object] | None = None
    ) -> None:
        self.is_spent = False
        self._raised: list[BaseException] = []
        self._poll = Poll()
        if by_signals:
            listener = _listen(self._raised)
            next(listener)
            self._poll = Poll(listener.send)
        self._progress = Progress(lambda done, total, _: progress(done, total)) if progress else Progress()
        self._flag = Handle(call_for_pointer("stop_create", self._poll, None), "stop_free")
        with optimizer as pointer, self._flag as flag:
            self.handle = Handle(call_for_pointer("until", pointer, flag, self._progress, None))

    def request(self) -> None:
        with self._flag as flag:
            library().nninf_stop_request(flag)

    def text(self, name: str, *arguments: Any) -> str:
        """As `call_for_text`."""
        try:
            return call_for_text(name, *arguments)
        finally:
            if self._raised:
                self.is_spent = True
                raise self._raised.pop() from None


async def on_a_thread(
    optimizer: Handle,
    work: Callable[[Stop], Result],
    undo: Callable[[Result], object],
    progress: Callable[[int, int], object] | None,
) -> Result:
    """If the task is cancelled, it stops `work` and waits for it, or calls `undo` if that is too late."""
    loop = asyncio.get_running_loop()

    def post(done: int, total: int) -> None:
        if progress:
            loop.call_soon_threadsafe(progress, done, total)

    stop = Stop(optimizer, by_signals=False, progress=post)
    thread = ThreadPoolExecutor(1, "nninf")  # the loop's own may all be busy with experiments

    def work_and_close() -> Result:
        with closing(stop.handle):
            return work(stop)

    working = loop.run_in_executor(thread, work_and_close)
    thread.shutdown(wait=False)
    try:
        return await asyncio.shield(working)
    except asyncio.CancelledError:
        stop.request()
        working.add_done_callback(lambda done: done.exception() or undo(done.result()))
        await asyncio.wait([working])
        raise
