"""A study as it stood at one moment, and a queue of every change since."""

import asyncio
import ctypes
import json
import threading
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import suppress
from ctypes import c_void_p
from dataclasses import dataclass
from typing import Any

from ._library import Handle, call_for_pointer, call_for_text, library
from ._trial import Trial, TrialReader


@dataclass(frozen=True)
class Change:
    """An `Event`, or one of the kinds that only a feed has: "offered", "updated" and "space_changed".

    Later releases may add others. To keep a mirror, store each `trial` under its id.
    """

    kind: str
    trial: Trial | None
    losers: tuple[int, ...] = ()  # of "preferred"
    space: dict[str, Any] | None = None  # of "space_changed"


class Feed:
    """`space`, `trials` and `comparisons` are as they were when `Optimizer.follow` made it.

    `for` takes the changes that are waiting, and `async for` also waits for more, until this or the optimizer
    is closed. Any thread may take them.
    """

    def __init__(self, optimizer: c_void_p) -> None:
        pointer = c_void_p()
        text = call_for_pointer("follow", optimizer, None, None, pointer)
        self._handle = Handle(pointer, "unfollow")
        start = json.loads(ctypes.string_at(text))
        library().nninf_free(text)
        self._read_trial = TrialReader()
        self._read_trial.follow(start["space"])
        self._changed = threading.Condition()
        self._wakers: set[Callable[[], object]] = set()
        self._is_last = False
        self.space: dict[str, Any] = start["space"]
        self.trials: list[Trial] = [self._read_trial(record) for record in start["trials"]]
        self.comparisons: list[tuple[int, list[int]]] = [
            (each["winner"], each["losers"]) for each in start["comparisons"]
        ]

    def next(self, timeout: float | None = 0) -> Change | None:
        """The oldest change, after waiting for one for so many seconds, or with None until it is closed."""
        with self._changed:
            found = self._changed.wait_for(lambda: self._take() or self._is_last, timeout)
        return found if isinstance(found, Change) else None

    def __iter__(self) -> Iterator[Change]:
        return iter(self.next, None)

    async def __aiter__(self) -> AsyncIterator[Change]:
        loop, woken = asyncio.get_running_loop(), asyncio.Event()

        def wake() -> None:
            with suppress(RuntimeError):  # the loop has been closed
                loop.call_soon_threadsafe(woken.set)

        self._wakers.add(wake)
        try:
            while True:
                woken.clear()
                is_last = self._is_last
                for change in self:
                    yield change
                if is_last:
                    return
                await woken.wait()
        finally:
            self._wakers.discard(wake)

    def close(self) -> None:
        """Drop the changes that are waiting, and collect no more."""
        with self._changed:
            self._handle.close()
        self._wake(is_last=True)

    def __enter__(self) -> "Feed":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _wake(self, is_last: bool) -> None:
        with self._changed:
            self._is_last |= is_last
            self._changed.notify_all()
        for wake in list(self._wakers):
            wake()

    def _take(self) -> Change | None:
        if self._handle.closed:
            return None
        with self._handle as pointer:
            record = json.loads(call_for_text("feed_next_json", pointer, 0))
        if record is None:
            return None
        if space := record.get("space"):
            self._read_trial.follow(space)
        trial = record["trial"] and self._read_trial(record["trial"])
        return Change(record["kind"], trial, tuple(record.get("losers", ())), space)
