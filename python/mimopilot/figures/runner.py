"""Computes figures side by side."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Generator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed

from .figure import Figure, Outcome


def _exit_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)


def _prepare_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to act on.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def computed(
    figures: Sequence[Figure], quick: bool, workers: int
) -> Generator[tuple[Figure, Outcome | BaseException], None, None]:
    """Each figure as it is finished, with its outcome or with what stopped it."""
    others = set(multiprocessing.active_children())
    count = min(workers, len(figures))
    with ProcessPoolExecutor(count, initializer=_prepare_worker) as pool:
        try:
            running = {pool.submit(figure.compute, quick): figure for figure in figures}
            for done in as_completed(running):
                yield running[done], done.exception() or done.result()
        except BaseException:
            # The pool itself would wait for figures that take minutes.
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()
            raise
