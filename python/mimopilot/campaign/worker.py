"""A process of the pool. It answers each task with fractions done, and then a Failure or None."""

import gc
import os
import signal
import sys
import threading
import time
import warnings
from contextlib import redirect_stdout, suppress
from multiprocessing.connection import Connection, Pipe
from pathlib import Path
from typing import NoReturn

from .executor import Job, attempt

ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_SECONDS_TO_STOP = 5
_PIPE = 3
"""The worker's descriptor for tasks."""


def _end_with_the_run() -> None:
    """Only the run holds the other end of standard input, so it closes however the run ends."""
    os.read(0, 1)
    os._exit(0)


def _warn(message: Warning | str, *_: object, **__: object) -> None:
    with suppress(OSError):
        os.write(2, f"mimopilot: warning: {message}\n".encode(errors="replace"))


def serve() -> NoReturn:
    threading.Thread(target=_end_with_the_run, daemon=True).start()
    warnings.showwarning = _warn
    pipe = Connection(_PIPE)
    with suppress(EOFError, ConnectionError):
        while True:
            task, path = pipe.recv()
            pipe.send(attempt(task, path, pipe.send))
    os._exit(0)


def _can_fork() -> bool:
    """A copy would keep this process's BLAS threads, and for ever any lock that a thread holds.

    The threads that GNU Radio starts for ControlPort on import only sleep.
    """
    is_alone = threading.active_count() == 1 and sys.platform == "linux"
    return is_alone and ONE_THREAD.items() <= os.environ.items()


def _fork(descriptors: dict[int, int]) -> int:
    if pid := os.fork():
        return pid
    try:
        # The run's garbage must not be collected here, where its descriptors mean other files.
        gc.freeze()
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        for target, source in descriptors.items():
            os.dup2(source, target)
        for path in list(Path("/proc/self/fd").iterdir()):
            if int(path.name) > _PIPE:
                with suppress(OSError):
                    os.close(int(path.name))
        with redirect_stdout(sys.stderr):
            serve()
    finally:
        os._exit(1)


def _spawn(descriptors: dict[int, int]) -> int:
    return os.posix_spawn(
        sys.executable,
        [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
        os.environ | ONE_THREAD | {"PYTHONPATH": os.pathsep.join(sys.path)},
        file_actions=[(os.POSIX_SPAWN_DUP2, old, new) for new, old in descriptors.items()],
        setsigmask=[signal.SIGINT],
    )


class Worker:
    """The run's end. The process ignores Ctrl-C, which is for the run to act on."""

    def __init__(self, fork: bool) -> None:
        self.job: Job | None = None
        self.pipe, theirs = Pipe()
        watched, self._lifeline = Pipe(duplex=False)
        with theirs, watched:
            start = _fork if fork and _can_fork() else _spawn
            self._pid = start({0: watched.fileno(), 1: 2, _PIPE: theirs.fileno()})

    def stop(self) -> str:
        """Ends the process, and says how it ended."""
        self.pipe.close()
        self._lifeline.close()
        deadline = time.monotonic() + _SECONDS_TO_STOP
        while not (ended := os.waitpid(self._pid, os.WNOHANG))[0]:
            if time.monotonic() > deadline:
                os.kill(self._pid, signal.SIGKILL)
            time.sleep(0.002)
        status = os.waitstatus_to_exitcode(ended[1])
        return f"signal {-status}, {signal.strsignal(-status)}" if status < 0 else f"exit {status}"
