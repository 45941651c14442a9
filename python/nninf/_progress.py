"""The progress bar."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ._events import Event, Subscription
from ._trial import Trial


@contextmanager
def progress_bar(
    subscribe: Callable[[Callable[[Event], None]], Subscription],
    best: Trial | None,
    finished: int,
    budget: int,
) -> Iterator[None]:
    """Show finished trials and the best value, on stderr or in a notebook."""
    from tqdm.auto import tqdm

    def show(event: Event) -> None:
        if event.kind == "improved":
            bar.set_postfix(best=event.trial.value, refresh=False)
        elif event.kind in ("told", "failed"):
            bar.update()

    with tqdm(initial=finished, total=budget, unit="trial") as bar, subscribe(show):
        if best:
            bar.set_postfix(best=best.value)
        yield
