"""From PDUs to `usrp_sink`, and what the device says about them."""

from collections import Counter
from typing import Any

import pmt
from gnuradio import gr

from .._native import transmitter
from .burst_timer import burst_timer
from .station import Station

_PORT, _CHANNEL, _CODES = map(pmt.intern, ("async_msgs", "channel", "event_code"))
_KINDS = {
    "burst_ack": "acknowledged",
    "time_error": "late",
    "underflow": "underflows",
    "underflow_in_packet": "underflows",
    "seq_error": "dropped_packets",
    "seq_error_in_burst": "dropped_packets",
}


class event_counter(gr.basic_block):
    """Counts usrp_sink's `async_msgs`. Each channel reports for itself; the worst one counts."""

    def __init__(self, channels: int) -> None:
        super().__init__("event_counter", None, None)
        self._counts = [Counter[str]() for _ in range(channels)]
        self.message_port_register_in(_PORT)
        self.set_msg_handler(_PORT, self._take)

    def count(self, *kinds: str) -> int:
        return max(sum(counts[kind] for kind in kinds) for counts in self._counts)

    def _take(self, message: Any) -> None:
        fields = pmt.cdr(message)
        channel = pmt.to_uint64(pmt.dict_ref(fields, _CHANNEL, pmt.from_uint64(0)))
        codes = pmt.dict_ref(fields, _CODES, pmt.PMT_NIL)
        for index in range(pmt.length(codes)):
            if kind := _KINDS.get(pmt.symbol_to_string(pmt.nth(index, codes))):
                self._counts[channel % len(self._counts)][kind] += 1


class TransmitChain:
    """Wires a `transmitter` for each of the station's users to its sink, within `graph`.

    `timing` is for `burst_timer`.
    """

    def __init__(self, graph: Any, station: Station, **timing: Any) -> None:
        link, schedule, sink = station.link, station.schedule, station.tx.block
        self.transmitters = [
            transmitter(link, user, schedule.padding, schedule.gap) for user in station.users
        ]
        outputs = [
            (block, antenna)
            for block, user in zip(self.transmitters, station.users, strict=True)
            for antenna in range(link.user_antennas[user])
        ]
        self.timer = burst_timer(station, len(outputs), **timing)
        self.events = event_counter(len(outputs))
        for port, output in enumerate(outputs):
            graph.connect(output, (self.timer, port), (sink, port))
        graph.msg_connect(sink, "async_msgs", self.events, "async_msgs")

    def faults(self) -> dict[str, int]:
        return {kind: self.events.count(kind) for kind in ("underflows", "late", "dropped_packets")}
