"""From PDUs to `usrp_sink`, and what the device says about them."""

from typing import Any

from .._native import transmitter
from .burst_timer import burst_timer
from .event_counter import event_counter
from .station import Station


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
        self.events = event_counter(self.timer, station, len(outputs))
        for port, output in enumerate(outputs):
            graph.connect(output, (self.timer, port), (sink, port))
        graph.msg_connect(sink, "async_msgs", self.events, "async_msgs")
