"""The block between transmitters and `usrp_sink`."""

import math
import threading
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pmt
from gnuradio import gr, uhd

from .front_end import LENGTH_TAG
from .station import Station
from .timing import wait_until

_LENGTH, _TIME = pmt.intern(LENGTH_TAG), pmt.intern("tx_time")
_ENDLESS = 1 << 62
_BUFFER_SAMPLES = 1 << 18
_HORIZON = 0.5
"""No burst is handed over sooner than this, in seconds, because none can be taken back."""
_RESTART_LEAD = 0.05
"""Seconds that a burst is put off by when its slot is gone."""
_CLOCK_INTERVAL = 0.01
"""Seconds between readings of the device's time, each of which is a round trip to it."""


class burst_timer(gr.sync_block):
    """Turns bursts down by the back-off, and gives each a slot of the station's schedule.

    It passes `count` bursts, if that is given. If `sporadic`, bursts may come too seldom to keep
    ahead of the device, so a slot is given up well before it is due. A continuous stream is one
    long burst. Nothing passes until `begin`, unless it is `self_starting`.
    """

    def __init__(
        self,
        station: Station,
        antennas: int,
        count: int | None = None,
        sporadic: bool = False,
        self_starting: bool = False,
    ) -> None:
        super().__init__("burst_timer", [np.complex64] * antennas, [np.complex64] * antennas)
        self.set_tag_propagation_policy(gr.TPP_DONT)
        for port in range(antennas):
            self.set_min_output_buffer(port, _BUFFER_SAMPLES)
        self._station, self._count, self._self_starting = station, count, self_starting
        self._schedule, self._rate = station.schedule, station.link.sample_rate
        self._scale = np.float32(10 ** (-station.radio.backoff_db / 20))
        self._is_continuous = station.radio.mode == "continuous"
        self._margin = _RESTART_LEAD / 2 * self._rate if sporadic else 0
        self._lock = threading.Lock()
        self.on_burst: Callable[[int], object] = lambda slot: None
        self.start()

    def start(self) -> bool:
        self.bursts, self.was_cut_short = 0, False
        self.next_slot: int | None = None
        """In samples of the device's time."""
        self._left = 0
        self._release: float | None = None
        self._now, self._read_at = 0, -math.inf
        return True

    def begin(self, slot: int) -> None:
        self.next_slot = slot

    def halt(self) -> None:
        """Begin no more bursts."""
        with self._lock:
            self.was_cut_short |= not self.has_ended
            self._count = self.bursts

    @property
    def has_ended(self) -> bool:
        return self.bursts == self._count

    @property
    def end(self) -> int:
        """Of the last burst so far, in samples of the device's time."""
        return (self.next_slot or 0) - self._schedule.period + self._schedule.burst_len

    def await_last_burst(self, timeout: float) -> None:
        wait_until(lambda: self._station.tx.now() >= self.end, timeout)

    def work(self, inputs: Any, outputs: Any) -> int:
        if self.next_slot is None and self._self_starting:
            self.begin(self._station.first_slot())
        now, done, count = self._device_time(), 0, len(outputs[0])
        while done < count and (self._left or self._begin_burst(now, done)):
            run = min(self._left, count - done)
            self._left -= run
            done += run
        for samples, out in zip(inputs, outputs, strict=True):
            np.multiply(samples[:done].view(np.float32), self._scale, out[:done].view(np.float32))
        if not done:
            time.sleep(0.005)
        return done

    def _device_time(self) -> int:
        if time.monotonic() - self._read_at > _CLOCK_INTERVAL:
            self._now, self._read_at = self._station.tx.now(), time.monotonic()
        return self._now

    def _begin_burst(self, now: int, index: int) -> bool:
        with self._lock:
            slot, period = self.next_slot, self._schedule.period
            if slot is None or self.has_ended:
                return False
            if not (self._is_continuous and self.bursts):
                if slot < now + self._margin:
                    slot += period * math.ceil((now - slot + _RESTART_LEAD * self._rate) / period)
                if self._is_too_soon((slot - now) / self._rate):
                    return False
                self._tag(self.nitems_written(0) + index, slot)
            self.next_slot, self._left = slot + period, self._schedule.burst_len
            self.bursts += 1
            return True

    def _is_too_soon(self, ahead: float) -> bool:
        """The host's clock also ends the wait, so that it ends whatever the device's does."""
        self._release = self._release or time.monotonic() + ahead - _HORIZON
        if ahead > _HORIZON and time.monotonic() < self._release:
            return True
        self._release = None
        return False

    def _tag(self, offset: int, slot: int) -> None:
        """usrp_sink reads tags from its first input alone."""
        length = self._schedule.burst_len
        if self._is_continuous:
            length = _ENDLESS if self._count is None else min(self._count * length, _ENDLESS)
        when = uhd.time_spec.from_ticks(slot, self._rate)
        parts = pmt.from_uint64(when.get_full_secs()), pmt.from_double(when.get_frac_secs())
        self.add_item_tag(0, offset, _TIME, pmt.make_tuple(*parts))
        self.add_item_tag(0, offset, _LENGTH, pmt.from_long(length))
        self.on_burst(slot)
