"""A process of the pool. It answers each task with fractions done, and then a Failure or None."""

import os
import sys
import threading
from contextlib import suppress
from multiprocessing.connection import Connection

from .executor import attempt


def _end_with_the_run() -> None:
    """Only the run holds the other end of standard input, so it closes however the run ends."""
    os.read(0, 1)
    os._exit(0)


def serve(pipe: Connection) -> None:
    threading.Thread(target=_end_with_the_run, daemon=True).start()
    with suppress(EOFError, ConnectionError):
        while True:
            task, path = pipe.recv()
            pipe.send(attempt(task, path, pipe.send))
    os._exit(0)


if __name__ == "__main__":
    serve(Connection(int(sys.argv[1])))
