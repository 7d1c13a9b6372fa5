"""What the ways of running points have in common."""

import errno
from collections.abc import Callable
from pathlib import Path
from typing import Protocol

import attrs

from .point import Point
from .recorded import measure_recorded
from .simulated import measure_simulated

_MEASURE = {"simulator": measure_simulated, "recording": measure_recorded}
_DISK_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@attrs.frozen
class Failure:
    reason: str
    worker_died: bool = False
    full_disk: int = 0
    """The errno, if the point's file found no room."""


@attrs.define(eq=False)
class Job:
    """One attempt at a point. Unless it ends with a `failure`, `draft` then holds the result."""

    point: Point
    draft: Path
    attempt: int = 1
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
    return number if number in _DISK_FULL else _full_disk(error.__context__)


def attempt(point: Point, path: Path, on_progress: Callable[[float], object]) -> Failure | None:
    """In a worker: measure a point into a file. Whatever goes wrong is that point's alone."""
    try:
        _MEASURE[point.source](point, path, on_progress)
    except Exception as error:
        is_explained = isinstance(error, ValueError | RuntimeError | OSError)
        return Failure(str(error) if is_explained else repr(error), full_disk=_full_disk(error))
    return None
