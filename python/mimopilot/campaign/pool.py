"""Worker processes on this machine.

The standard library's pools lose the task of a killed worker or break for good, and their workers
outlive a killed parent.
"""

import os
import signal
import subprocess
import sys
from collections.abc import Iterable
from contextlib import suppress
from multiprocessing import connection

from .executor import Failure, Job

_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_SECONDS_TO_STOP = 5


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _Worker:
    def __init__(self) -> None:
        self.pipe, theirs = connection.Pipe()
        self.job: Job | None = None
        # Ctrl-C reaches the whole process group, and is for the run to act on.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", f"{__package__}.worker", str(theirs.fileno())],
                stdin=subprocess.PIPE,
                stdout=2,
                pass_fds=[theirs.fileno()],
                env=os.environ | _ONE_THREAD | {"PYTHONPATH": os.pathsep.join(sys.path)},
            )
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
            theirs.close()

    def stop(self) -> str:
        """Ends the process, and says how it ended."""
        self.pipe.close()
        try:
            self._process.communicate(timeout=_SECONDS_TO_STOP)
        except subprocess.TimeoutExpired:
            self._process.kill()
        status = self._process.wait()
        return f"signal {-status}, {signal.strsignal(-status)}" if status < 0 else f"exit {status}"


class Pool:
    """Starts workers as jobs need them, which also replaces those that die."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._workers: list[_Worker] = []

    @property
    def has_room(self) -> bool:
        return sum(worker.job is not None for worker in self._workers) < self._size

    def start(self, job: Job) -> None:
        if all(worker.job for worker in self._workers):
            # All at once, so that they import side by side while the first is sent its task.
            self._workers += [_Worker() for _ in range(self._size - len(self._workers))]
        worker = next(worker for worker in self._workers if worker.job is None)
        worker.job = job
        with suppress(ConnectionError):  # `wait` will find that it died
            worker.pipe.send((job.task, job.path))

    def wait(self, seconds: float | None) -> list[Job]:
        busy = {worker.pipe: worker for worker in self._workers if worker.job}
        ready = connection.wait(list(busy), seconds)
        return [job for pipe in busy if pipe in ready and (job := self._hear(busy[pipe]))]

    def complete(self, jobs: Iterable[Job]) -> None:
        """Run jobs until all have ended."""
        for job in jobs:
            while not self.has_room:
                self.wait(None)
            self.start(job)
        while any(worker.job for worker in self._workers):
            self.wait(None)

    def close(self) -> None:
        while self._workers:
            self._workers.pop().stop()

    def _hear(self, worker: _Worker) -> Job | None:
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
