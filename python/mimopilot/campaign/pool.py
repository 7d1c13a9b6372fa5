"""Worker processes on this machine.

The standard library's pools lose the task of a killed worker or break for good, and their workers
outlive a killed parent.
"""

import os
from collections.abc import Iterable
from contextlib import suppress
from multiprocessing import connection

from .executor import ATTEMPTS, Failure, Job
from .worker import Worker


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Pool:
    """Starts workers as jobs need them, which also replaces those that die.

    With `fork` they are copies of this process where possible, and need no time to import.
    """

    def __init__(self, size: int, fork: bool = False) -> None:
        self._size, self._fork = size, fork
        self._workers: list[Worker] = []

    @property
    def has_room(self) -> bool:
        return sum(worker.job is not None for worker in self._workers) < self._size

    def start(self, job: Job) -> None:
        if all(worker.job for worker in self._workers):
            # All at once, so that they import side by side while the first is sent its task.
            self._workers += [Worker(self._fork) for _ in range(self._size - len(self._workers))]
        worker = next(worker for worker in self._workers if worker.job is None)
        worker.job = job
        with suppress(ConnectionError):  # `wait` will find that it died
            worker.pipe.send((job.task, job.path))

    def wait(self, seconds: float | None) -> list[Job]:
        busy = {worker.pipe: worker for worker in self._workers if worker.job}
        ready = connection.wait(list(busy), seconds)
        return [job for pipe in busy if pipe in ready and (job := self._hear(busy[pipe]))]

    def complete(self, jobs: Iterable[Job]) -> None:
        """Run jobs until all have ended, and again those whose worker died."""
        left = list(jobs)
        for _ in range(ATTEMPTS):
            for job in left:
                while not self.has_room:
                    self.wait(None)
                self.start(job)
            while any(worker.job for worker in self._workers):
                self.wait(None)
            left = [job for job in left if job.failure and job.failure.worker_died]

    def close(self) -> None:
        while self._workers:
            self._workers.pop().stop()

    def _hear(self, worker: Worker) -> Job | None:
        job = worker.job
        assert job is not None
        try:
            message = worker.pipe.recv()
        except (EOFError, OSError):
            self._workers.remove(worker)
            message = Failure(f"its worker died ({worker.stop()})", worker_died=True)
        if isinstance(message, float):
            job.fraction = message
            return None
        job.failure, worker.job = message, None
        return job
