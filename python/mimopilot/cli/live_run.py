"""The status line and the signals of a run on radios."""

import os
import signal
import sys
import threading
import time
from contextlib import suppress
from typing import Any, Self

from .radio_report import status_line

_SIGNALS = signal.SIGINT, signal.SIGTERM, signal.SIGHUP


class LiveRun:
    """Shows a run's progress, and turns the first Ctrl-C or SIGTERM during it into `stop`."""

    def __init__(self) -> None:
        self.stop = threading.Event()
        self.interrupted = False
        self._is_terminal = sys.stderr.isatty()
        self._due: float | None = None

    def __enter__(self) -> Self:
        self._usual = {
            number: signal.signal(number, self._interrupt)
            for number in _SIGNALS
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN  # nohup
        }
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._usual.items():
            signal.signal(number, handler)
        if self._is_terminal:
            self._write("\r\x1b[K")

    def show(self, report: dict[str, Any]) -> None:
        now = time.monotonic()
        if self._due is not None and now < self._due:
            return
        self._due = now + (0.25 if self._is_terminal else 5)
        if self._is_terminal:
            with suppress(OSError):
                width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
                self._write(f"\r{status_line(report)[: width - 1]}\x1b[K")
        else:
            self._write(f"{status_line(report)}\n")

    def _write(self, text: str) -> None:
        # A closed terminal must not end a measurement before its recording is finished.
        with suppress(OSError):
            sys.stderr.write(text)
            sys.stderr.flush()

    def _interrupt(self, *_: object) -> None:
        if self._due is None or self.interrupted:
            raise KeyboardInterrupt
        self.interrupted = True
        self.stop.set()
