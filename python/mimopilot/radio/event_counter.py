"""Counts what a device reports about the bursts that it was given."""

import threading
from collections import Counter, deque
from typing import Any

import pmt
from gnuradio import gr, uhd

from .burst_timer import burst_timer
from .station import Station
from .timing import wait_until

_PORT, _CHANNEL, _CODES, _TIME = map(
    pmt.intern, ("async_msgs", "channel", "event_code", "time_spec")
)
_FAULTS = "underflows", "late", "dropped_packets"
_MOST_PENDING = 1 << 16
_MOST_WAIT = 5.0
_REPORT_DELAY = 0.2
"""Seconds that the word on a burst may take, once the burst is over."""


class _Channel:
    """One channel's faults, and the slots of the bursts that it has yet to report on."""

    def __init__(self) -> None:
        self.faults = Counter[str]()
        self.pending = deque[int](maxlen=_MOST_PENDING)

    def settle(self, latest_slot: int) -> int:
        """Returns how many bursts that is."""
        count = len(self.pending)
        while self.pending and self.pending[0] <= latest_slot:
            self.pending.popleft()
        return count - len(self.pending)


class event_counter(gr.basic_block):
    """Takes usrp_sink's `async_msgs`. Each channel reports for itself; the worst one counts.

    An X310 or N310 reports a time error for each late packet, and also for those that follow an
    underflow. So a burst is late if it was due by the time of such an error, and had neither been
    sent nor run dry.
    """

    def __init__(self, timer: burst_timer, station: Station, channels: int) -> None:
        super().__init__("event_counter", None, None)
        self._timer, self._end, self._rate = timer, station.tx, station.link.sample_rate
        self._half_burst = station.schedule.burst_len // 2
        self._channels = [_Channel() for _ in range(channels)]
        self._lock = threading.Lock()
        timer.on_burst = self._expect
        self.message_port_register_in(_PORT)
        self.set_msg_handler(_PORT, self._take)

    def faults(self) -> dict[str, int]:
        return {kind: max(each.faults[kind] for each in self._channels) for kind in _FAULTS}

    def has_heard_of_all(self) -> bool:
        with self._lock:
            return not any(channel.pending for channel in self._channels)

    def stop(self) -> bool:
        """A flowgraph ends once its last bursts are handed over, which is before they are sent."""
        if not self.has_heard_of_all():
            ahead = max(self._timer.end - self._end.now(), 0) / self._rate
            wait_until(self._catch_up, min(ahead, _MOST_WAIT) + _REPORT_DELAY)
        for channel in self._channels:
            channel.pending.clear()
        return True

    def _catch_up(self) -> bool:
        block = self.to_basic_block()
        while not block.empty_p(_PORT):
            self._take(block.delete_head_nowait(_PORT))
        return self.has_heard_of_all()

    def _expect(self, slot: int) -> None:
        with self._lock:
            for channel in self._channels:
                channel.pending.append(slot)

    def _take(self, message: Any) -> None:
        fields = pmt.cdr(message)
        # A B210 gives the number of its radio, which for a single channel may be 1.
        number = pmt.to_uint64(pmt.dict_ref(fields, _CHANNEL, pmt.from_uint64(0)))
        channel = self._channels[number % len(self._channels)]
        codes = pmt.dict_ref(fields, _CODES, pmt.PMT_NIL)
        with self._lock:
            when = self._sample_of(pmt.dict_ref(fields, _TIME, pmt.PMT_NIL), channel)
            for index in range(pmt.length(codes)):
                self._count(channel, pmt.symbol_to_string(pmt.nth(index, codes)), when)

    def _sample_of(self, time: Any, channel: _Channel) -> int:
        """An event that has no time is about the oldest burst."""
        if not pmt.is_pair(time):
            return channel.pending[0] + self._half_burst if channel.pending else 0
        seconds, fraction = pmt.to_long(pmt.car(time)), pmt.to_double(pmt.cdr(time))
        return uhd.time_spec(seconds, fraction).to_ticks(self._rate)

    def _count(self, channel: _Channel, code: str, when: int) -> None:
        if code == "burst_ack":
            channel.settle(when - self._half_burst)
        elif code == "time_error":
            channel.faults["late"] += channel.settle(when)
        elif code.startswith("underflow"):
            # A continuous stream that was stopped runs dry before the sink can end it.
            channel.faults["underflows"] += not (self._timer.has_ended and when >= self._timer.end)
            channel.settle(when)
        elif code.startswith("seq_error"):
            channel.faults["dropped_packets"] += 1
