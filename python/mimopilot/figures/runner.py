"""Computes figures side by side."""

import multiprocessing
import signal
from collections.abc import Generator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed

from .figure import Figure, Outcome


def _leave_interrupts_to_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


def computed(
    figures: Sequence[Figure], quick: bool, workers: int
) -> Generator[tuple[Figure, Outcome | BaseException], None, None]:
    """Each figure as it is finished, with its outcome or with what stopped it."""
    others = set(multiprocessing.active_children())
    count = min(workers, len(figures))
    with ProcessPoolExecutor(count, initializer=_leave_interrupts_to_parent) as pool:
        try:
            running = {pool.submit(figure.compute, quick): figure for figure in figures}
            for done in as_completed(running):
                yield running[done], done.exception() or done.result()
        except BaseException:
            # The pool itself would wait for figures that take minutes.
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()
            raise
