"""What the local pool and the Dask cluster have in common."""

import errno
import os
from collections.abc import Callable
from pathlib import Path
from typing import Protocol

import attrs

OnProgress = Callable[[float], object]
"""Takes the fraction that is done."""
Task = Callable[[Path, OnProgress], None]
"""Writes its result to the path. It is pickled for a worker."""

ATTEMPTS = 3
"""A task that takes this many workers down with it is the likely cause."""
DISK_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@attrs.frozen
class Failure:
    reason: str
    worker_died: bool = False
    full_disk: int = 0
    """The errno, if the task's file found no room."""

    def raise_if_disk_is_full(self, path: Path) -> None:
        if self.full_disk:
            raise OSError(self.full_disk, os.strerror(self.full_disk), str(path))


@attrs.define(eq=False)
class Job:
    """One attempt at a task. Unless it ends with a `failure`, `path` then holds the result."""

    task: Task
    path: Path
    fraction: float = 0.0
    failure: Failure | None = None


class Executor(Protocol):
    @property
    def has_room(self) -> bool: ...

    def start(self, job: Job) -> None: ...

    def wait(self, seconds: float) -> list[Job]:
        """The jobs that have ended, as soon as there are any."""

    def close(self) -> None:
        """Abandon the running jobs."""


def _full_disk(error: BaseException | None) -> int:
    """After a failed write, HDF5 raises another error when the file is closed."""
    if error is None:
        return 0
    number = getattr(error, "errno", 0)
    return number if number in DISK_FULL else _full_disk(error.__context__)


def attempt(task: Task, path: Path, on_progress: OnProgress) -> Failure | None:
    """In a worker. Whatever goes wrong is that task's alone."""
    try:
        task(path, on_progress)
    except Exception as error:
        is_explained = isinstance(error, ValueError | RuntimeError | OSError)
        return Failure(str(error) if is_explained else repr(error), full_disk=_full_disk(error))
    return None
