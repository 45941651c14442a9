"""The progress bar."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ._events import Event

if TYPE_CHECKING:
    from ._optimizer import Optimizer


@contextmanager
def progress_bar(optimizer: "Optimizer", finished: int, budget: int, shown: bool) -> Iterator[None]:
    """Show finished trials and the best value, on stderr or in a notebook."""
    if not shown:
        yield
        return

    from tqdm.auto import tqdm

    def show(event: Event) -> None:
        if event.kind == "improved":
            bar.set_postfix(best=event.trial.value, refresh=False)
        elif event.kind in ("told", "failed"):
            bar.update()

    with tqdm(initial=finished, total=budget, unit="trial") as bar, optimizer.subscribe(show):
        if best := optimizer.best:
            bar.set_postfix(best=best.value)
        yield
