"""Telling subscribers of each change."""

import json
import threading
from collections.abc import Callable
from concurrent.futures import Executor
from ctypes import c_void_p
from dataclasses import dataclass
from queue import SimpleQueue
from typing import Literal
from weakref import WeakSet

from ._errors import diagnostic_of, warn
from ._feed import Feed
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


def _call(subscriber: Callable[[Event], object], event: Event) -> None:
    try:
        subscriber(event)
    except Exception as error:
        message = f"a subscriber raised {error!r} when trial {event.trial.id} was {event.kind}"
        warn(diagnostic_of("subscriber_threw", message, trial=event.trial.id))


class _Mailbox:
    """Has an executor hand a subscriber its events, in order and one at a time."""

    def __init__(self, hear: Callable[[Event], object], post: Callable[[Callable[[], None]], object]) -> None:
        self._hear = hear
        self._post = post
        self._events: SimpleQueue[Event] = SimpleQueue()
        self._emptying = threading.Lock()

    def __call__(self, event: Event) -> None:
        self._events.put(event)
        self._post(self._empty)

    def _empty(self) -> None:
        while not self._events.empty() and self._emptying.acquire(blocking=False):
            try:
                if not self._events.empty():
                    _call(self._hear, self._events.get())
            finally:
                self._emptying.release()


# An executor, or a function that has a task run later, such as an event loop's `call_soon_threadsafe`.
Poster = Executor | Callable[[Callable[[], None]], object]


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
        self._feeds: WeakSet[Feed] = WeakSet()

    def subscribe(
        self, optimizer: c_void_p, subscriber: Callable[[Event], object], executor: Poster | None
    ) -> Subscription:
        with self._connecting:
            if not self._connection:
                self._connection = call_for_pointer("subscribe", optimizer, self._callback, None)
        subscription = Subscription(self._subscribers)
        subscribers = self._subscribers

        def unless_ended(event: Event) -> None:
            if subscription in subscribers:
                subscriber(event)

        post = executor.submit if isinstance(executor, Executor) else executor
        subscribers[subscription] = subscriber if post is None else _Mailbox(unless_ended, post)
        return subscription

    def follow(self, optimizer: c_void_p) -> Feed:
        feed = Feed(optimizer)
        with self._connecting:
            self._feeds.add(feed)
        return feed

    def wake_feeds(self, is_last: bool = False) -> None:
        with self._connecting:
            feeds = list(self._feeds) if self._feeds else ()
        for feed in feeds:
            feed._wake(is_last)

    def deliver(self) -> None:
        """In order and one at a time: a delivery that is under way takes the new events too."""
        self.wake_feeds()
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
                _call(subscriber, event)

    def __del__(self) -> None:
        if self._connection:
            self._disconnect(self._connection)
