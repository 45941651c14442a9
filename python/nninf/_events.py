"""Telling subscribers of each change."""

import json
import threading
from collections.abc import Callable
from ctypes import c_void_p
from dataclasses import dataclass
from queue import SimpleQueue
from typing import Literal

from ._errors import diagnostic_of, warn
from ._library import Subscriber, call_for_pointer, library
from ._trial import Trial, TrialReader


@dataclass(frozen=True)
class Event:
    """A change to a study, with the trial as that change left it."""

    kind: Literal["asked", "added", "told", "failed", "cancelled", "retracted", "improved", "preferred"]
    trial: Trial


class Subscription:
    """Lasts until `end`, the end of its `with` block, or the end of its optimizer."""

    def __init__(self, subscribers: "dict[Subscription, Callable[[Event], object]]") -> None:
        self._subscribers = subscribers

    def end(self) -> None:
        self._subscribers.pop(self, None)

    def __enter__(self) -> "Subscription":
        return self

    def __exit__(self, *exception: object) -> None:
        self.end()


class EventQueue:
    """Collects events during a C call, and delivers them after it.

    No Python code runs inside the callback, where ctypes would swallow a KeyboardInterrupt.
    """

    def __init__(self, read_trial: TrialReader) -> None:
        self._read_trial = read_trial
        self._subscribers: dict[Subscription, Callable[[Event], object]] = {}
        self._queue: SimpleQueue[bytes] = SimpleQueue()
        self._callback = Subscriber(self._queue.put)  # `put` ignores its second argument, the context
        self._connection = c_void_p()
        self._disconnect = library().nninf_unsubscribe
        self._connecting = threading.Lock()
        self._delivering = threading.Lock()

    def subscribe(self, optimizer: c_void_p, subscriber: Callable[[Event], object]) -> Subscription:
        with self._connecting:
            if not self._connection:
                self._connection = call_for_pointer("subscribe", optimizer, self._callback, None)
        subscription = Subscription(self._subscribers)
        self._subscribers[subscription] = subscriber
        return subscription

    def deliver(self) -> None:
        """In order and one at a time: a delivery that is under way takes the new events too."""
        while not self._queue.empty() and self._delivering.acquire(blocking=False):
            try:
                if not self._queue.empty():
                    record = json.loads(self._queue.get())
                    self._announce(Event(record["kind"], self._read_trial(record["trial"])))
            finally:
                self._delivering.release()

    def _announce(self, event: Event) -> None:
        for subscription in list(self._subscribers):
            if (subscriber := self._subscribers.get(subscription)) is not None:
                try:
                    subscriber(event)
                except Exception as error:
                    message = f"a subscriber raised {error!r} when trial {event.trial.id} was {event.kind}"
                    warn(diagnostic_of("subscriber_threw", message, trial=event.trial.id))

    def __del__(self) -> None:
        if self._connection:
            self._disconnect(self._connection)
