"""Workers of a Dask scheduler, which share no disk with this machine."""

import logging
import os
import pickle
import queue
import tempfile
import time
import warnings
import weakref
from concurrent.futures import CancelledError
from pathlib import Path
from typing import Any

import attrs

from .._version import VERSION
from .executor import Failure, Job, attempt

PIECE = 1 << 22
"""Bytes of a point's file that are in memory at a time."""
_CONNECT_SECONDS = 15
_RECOUNT_SECONDS = 2


@attrs.frozen(slots=False)
class _Parcel:
    """A point's file on a worker's disk. It is deleted when Dask drops the task's result."""

    worker: str
    path: Path
    size: int
    head: bytes


def _read_piece(path: Path, offset: int) -> bytes:
    with path.open("rb") as file:
        return os.pread(file.fileno(), PIECE, offset)


def _run_on_worker(pickled_task: bytes, version: str) -> _Parcel | Failure:
    from distributed import get_worker

    if version != VERSION:
        return Failure(f"a worker has gr-mimopilot {VERSION}; install {version} on every machine")
    worker = get_worker()
    descriptor, name = tempfile.mkstemp(".h5", dir=worker.local_directory)
    os.close(descriptor)
    path = Path(name)
    path.unlink()
    if failure := attempt(pickle.loads(pickled_task), path, lambda fraction: None):
        path.unlink(missing_ok=True)
        return Failure(f"on {worker.address}: {failure.reason}")
    parcel = _Parcel(worker.address, path, path.stat().st_size, _read_piece(path, 0))
    weakref.finalize(parcel, path.unlink, missing_ok=True)
    return parcel


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise ImportError(
            "--scheduler needs Dask; install it with: python -m pip install distributed 'numpy<2'"
        ) from None
    example = "such as tcp://127.0.0.1:8786"
    if not address.rpartition(":")[2].isdigit():
        raise ValueError(f"the scheduler {address!r} has no port; give an address {example}")
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except ValueError as error:
        raise ValueError(f"the scheduler {address!r}: {error}; give an address {example}") from None
    except OSError:
        raise RuntimeError(
            f"no Dask scheduler answers at {address}; start one with 'dask scheduler'"
        ) from None


class Cluster:
    """Keeps two points for each thread under way, so memory does not grow with the sweep."""

    def __init__(self, address: str) -> None:
        self._address, self._client = address, _connect(address)
        # Dask logs tracebacks for lost workers and schedulers, which are explained here instead.
        self._usual_logging = logging.root.manager.disable
        logging.disable(logging.ERROR)
        self._jobs: dict[Any, Job] = {}
        self._ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
        try:
            self._count_threads()
        except BaseException:
            self.close()
            raise
        if not self._threads:
            warnings.warn(
                f"waiting for workers; start them with 'dask worker {address}'", stacklevel=1
            )

    @property
    def has_room(self) -> bool:
        return len(self._jobs) < 2 * max(self._threads, 1)

    def start(self, job: Job) -> None:
        self._check_connected()
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            future = self._client.submit(
                _run_on_worker, pickle.dumps(job.task), VERSION, pure=False
            )
        self._jobs[future] = job
        future.add_done_callback(self._ended.put)

    def wait(self, seconds: float) -> list[Job]:
        self._check_connected()
        if time.monotonic() - self._counted_at > _RECOUNT_SECONDS:
            self._count_threads()
        try:
            future = self._ended.get(timeout=seconds)
        except queue.Empty:
            return []
        job = self._jobs.pop(future)
        job.failure = self._fetch(future, job.path)
        future.release()
        self._check_connected()
        return [job]

    def close(self) -> None:
        try:
            self._client.close()
        finally:
            logging.disable(self._usual_logging)

    def _count_threads(self) -> None:
        try:
            self._threads: int = sum(self._client.nthreads().values())
        except OSError:
            raise self._lost() from None
        self._counted_at: float = time.monotonic()

    def _check_connected(self) -> None:
        if self._client.status != "running":
            raise self._lost()

    def _lost(self) -> RuntimeError:
        return RuntimeError(f"lost the scheduler at {self._address}; run this again to continue")

    def _fetch(self, future: Any, draft: Path) -> Failure | None:
        from distributed import KilledWorker

        try:
            parcel = future.result()
        except (KilledWorker, CancelledError, OSError):
            return Failure("its Dask worker died", worker_died=True)
        except Exception as error:
            return Failure(f"a Dask worker could not run it: {error!r}")
        if isinstance(parcel, Failure):
            return parcel
        with draft.open("wb") as file:
            file.write(parcel.head)
            for offset in range(PIECE, parcel.size, PIECE):
                try:
                    read = self._client.run(
                        _read_piece, parcel.path, offset, workers=[parcel.worker]
                    )
                except (OSError, KeyError):
                    return Failure("its Dask worker died", worker_died=True)
                file.write(read[parcel.worker])
        return None
