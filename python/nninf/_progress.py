"""Progress, on stderr or in a notebook."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ._events import Event, Subscription
from ._trial import Params, Trial


@contextmanager
def progress_bar(
    subscribe: Callable[[Callable[[Event], None]], Subscription],
    trials: list[Trial],
    budget: float,
    best: Trial | None,
    front_size: Callable[[], int] | None,
    cost: Callable[[Params], float],
) -> Iterator[None]:
    """Show finished trials and the best value, or else the front's size, on stderr or in a notebook."""
    from tqdm.auto import tqdm

    # By id, since a trial may be told its outcomes one at a time.
    finished = {trial.id for trial in trials if trial.state in ("complete", "failed")}

    def show_standing(best: Trial | None) -> None:
        if front_size:
            bar.set_postfix(pareto=front_size(), refresh=False)
        elif best:
            bar.set_postfix(best=best.value, refresh=False)

    def show(event: Event) -> None:
        if event.kind == "improved":
            show_standing(event.trial)
        elif event.kind in ("told", "failed") and event.trial.id not in finished:
            finished.add(event.trial.id)
            bar.update(cost(event.trial.params))

    spent = sum(cost(trial.params) for trial in trials if trial.id in finished)
    with tqdm(initial=spent, total=budget, unit="trial") as bar, subscribe(show):
        show_standing(best)
        bar.refresh()
        yield


class PassCounter:
    """One line that counts a network's passes, from the moment that a call has taken a second."""

    def __init__(self) -> None:
        self._start = time.monotonic()
        self._passes = 0
        self._seconds_shown = 0

    def count(self) -> None:
        self._passes += 1
        if (seconds := int(time.monotonic() - self._start)) > self._seconds_shown:
            self._seconds_shown = seconds
            print(f"\r{self._line()}", end="", file=sys.stderr, flush=True)

    def close(self) -> None:
        if self._seconds_shown:
            ending = " " * len(self._line()) + "\r" if sys.stderr.isatty() else f"{self._line()}\n"
            print(f"\r{ending}", end="", file=sys.stderr, flush=True)

    def _line(self) -> str:
        return f"nninf: {self._passes} passes of the network in {self._seconds_shown} s"
