"""Runs a link over USRPs: one end, or both."""

import gc
import math
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, closing

from ..recordings import SigmfRecorder
from .listener import Listener, Listening
from .rig import Report, Rig
from .schedule import START_LEAD
from .score import Score
from .sender import Sender, Sending
from .station import Station

_POLL_SECONDS = 0.02
_STALL_SECONDS = 10.0
_QUIET_SECONDS = 2.0
"""A receiver that counts frames takes this much silence to mean that the last were lost."""
_LEAD_IN, _LEAD_OUT = 2048, 16384
"""Samples received before the first burst and after the last."""


def run(
    rig: Rig,
    sending: Sending | None,
    listening: Listening | None,
    stop: threading.Event | None = None,
    on_progress: Callable[[Report], object] | None = None,
) -> Report:
    """Set the radios up, run until done or until `stop` is set, and let go of them.

    `on_progress` gets the report so far, often. However it ends, the transmitter is stopped and
    the recording is closed. Raises ValueError for a setup that the devices cannot follow,
    RuntimeError if they fail, and OSError if the disk does.
    """
    if listening and listening.record is not None:
        SigmfRecorder.check_name(listening.record, listening.overwrite)
    users = sending.users if sending else ()
    try:
        with ExitStack() as stack:
            station = Station(rig, users, receives=bool(listening))
            stack.callback(station.close)
            return _Run(stack, station, sending, listening, rig.seed).supervise(
                stop or threading.Event(), on_progress
            )
    finally:
        # Python blocks refer to themselves, and a device stays open as long as its blocks do.
        gc.collect()


class _Run:
    def __init__(
        self,
        stack: ExitStack,
        station: Station,
        sending: Sending | None,
        listening: Listening | None,
        seed: int,
    ) -> None:
        self._station, self._rate = station, station.link.sample_rate
        self._listening = listening or Listening()
        scored_seed = seed if self._listening.scored else None
        self._score = Score(station.link, station.schedule.period, scored_seed)
        self._listener = self._sender = None
        if sending:
            # What is wrong with the start must show before a recording is made.
            station.first_slot()
        if listening:
            self._listener = stack.enter_context(closing(Listener(station, listening, self._score)))
        if sending:
            self._sender = stack.enter_context(closing(Sender(station, sending)))
        self._is_sending = bool(sending)
        self._begin()

    def supervise(
        self, stop: threading.Event, on_progress: Callable[[Report], object] | None
    ) -> Report:
        listener, sender = self._listener, self._sender
        while self._is_sending or (listener and not listener.has_ended):
            if on_progress:
                on_progress(self._report())
            must_stop = stop.is_set() or bool(listener and listener.has_ended)
            if sender and self._is_sending:
                self._tend_sender(sender, must_stop)
            elif listener and not sender and (must_stop or self._has_heard_all(listener)):
                listener.gate.end = 0
            self._check_progress()
            time.sleep(_POLL_SECONDS)
        if listener and listener.gate.error:
            raise listener.gate.error
        if listener and listener.gate.position < listener.gate.end:
            raise RuntimeError(f"{self._station.rx.name} stopped streaming; check its cable")
        return self._report()

    def _begin(self) -> None:
        station, lead = self._station, math.ceil(START_LEAD * self._rate)
        self._progress, self._patience = (0, 0), station.schedule.period / self._rate
        if self._sender:
            self._first_slot, now = station.first_slot(), station.tx.now()
            lead = self._first_slot - now - _LEAD_IN
        self._deadline = time.monotonic() + lead / self._rate + _STALL_SECONDS
        if self._listener and self._sender and station.tx.name == station.rx.name:
            station.rx.start_receiving(self._first_slot - _LEAD_IN)
            self._score.expect_first(_LEAD_IN + station.schedule.padding)
        elif self._listener:
            # Another device's time is known only to within the host's delays.
            station.rx.start_receiving(station.rx.now() + lead - round(START_LEAD / 2 * self._rate))
        if self._sender:
            self._sender.timer.begin(self._first_slot)
        elif self._listener and self._listening.seconds is not None:
            self._listener.gate.end = round(self._listening.seconds * self._rate)

    def _tend_sender(self, sender: Sender, must_stop: bool) -> None:
        if must_stop:
            sender.timer.halt()
        if not sender.timer.has_ended or sender.is_waiting:
            return
        sender.drain()
        if self._listener:
            self._listener.gate.end = self._end_of_reception(sender)
        sender.close()
        self._is_sending = False

    def _end_of_reception(self, sender: Sender) -> int:
        station = self._station
        if not sender.timer.bursts:
            return 0
        sent = sender.timer.end - self._first_slot
        # Two devices start a little apart, and their clocks drift.
        slack = 0 if station.tx.name == station.rx.name else START_LEAD * self._rate + sent * 1e-4
        return _LEAD_IN + sent + round(slack) + _LEAD_OUT

    def _has_heard_all(self, listener: Listener) -> bool:
        frames, last = self._listening.frames, self._score.last_start
        if frames is None or last is None:
            return False
        quiet = _QUIET_SECONDS * self._rate + 2 * self._station.schedule.period
        return self._score.span >= frames or listener.searched - last > quiet

    def _check_progress(self) -> None:
        listener, sender = self._listener, self._sender
        progress = listener.gate.position if listener else 0, sender.samples if sender else 0
        is_idle = not listener and sender and not sender.is_waiting
        if progress != self._progress or is_idle:
            self._progress = progress
            self._deadline = time.monotonic() + self._patience + _STALL_SECONDS
        elif time.monotonic() > self._deadline:
            name = self._station.rx.name if listener else self._station.tx.name
            raise RuntimeError(
                f"no samples have moved to or from {name} for {_STALL_SECONDS:g} s; "
                "check its cable and its power, and try 'mimopilot doctor'"
            )

    def _report(self) -> Report:
        report: Report = self._sender.counts() if self._sender else {}
        if self._listener:
            report |= self._score.summary(report.get("frames_sent")) | self._listener.counts()
        return report | {"sample_rate": self._rate, "radio": self._station.read_back()}
