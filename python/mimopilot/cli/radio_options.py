"""What the commands that open a radio share: options, signals and the status line."""

import functools
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Self

import click

from ..radio import Rig
from ..setups import Setup
from .options import Function
from .output import Result
from .radio_report import status_line

_SIGNALS = signal.SIGINT, signal.SIGTERM, signal.SIGHUP


def device_options(key: str = "device") -> Callable[[Function], Function]:
    """Add --device, which sets `radio.<key>`, and --frequency. It goes below `setup_options`."""

    def decorate(function: Function) -> Function:
        @click.option(
            "--device",
            metavar="ARGS",
            help="UHD device arguments, as in type=b200; type=mimopilot_sim is the simulated USRP.",
        )
        @click.option("--frequency", metavar="HZ", help="The carrier, as in 2.45e9.")
        @functools.wraps(function)
        def run(setup: Setup, device: str | None, frequency: str | None, **rest: Any) -> Result:
            # UHD's banner and its O, U and L would run through the status line, which counts them.
            # Its warnings stay: they name small socket buffers and rates that its filters spoil.
            os.environ.setdefault("UHD_LOG_CONSOLE_LEVEL", "warning")
            os.environ.setdefault("UHD_LOG_FASTPATH_DISABLE", "1")
            given = {f"radio.{key}": device, "radio.frequency": frequency}
            changes = {name: value for name, value in given.items() if value is not None}
            return function(setup=setup.changed(changes) if changes else setup, **rest)

        return run

    return decorate


def rig_of(setup: Setup) -> Rig:
    return Rig(setup.link, setup.radio, setup.channel, setup.seed)


def record_options(function: Function) -> Function:
    overwrite = click.option("--overwrite", is_flag=True, help="Replace files that exist.")
    record = click.option(
        "--record", metavar="NAME", help="Write what is received to NAME.sigmf-meta and its data."
    )
    return record(overwrite(function))


def check_payload_options(setup: Setup, file: str | None, udp: str | None) -> None:
    if "" in (file, udp):
        raise ValueError("--file or --udp is empty; give it a value, or leave it out")
    if file and udp:
        raise ValueError("--file and --udp cannot share a link; give one of them")
    if (file or udp) and not setup.link.payload_bytes:
        raise ValueError("this link only sounds the channel; set link.payload_bytes to carry data")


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
