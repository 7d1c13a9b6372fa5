"""The transmitting flowgraph of a run."""

from collections.abc import Callable, Sequence
from typing import Any

import attrs
from gnuradio import gr

from ..flow import pdu_source
from ..link import Link
from .rig import Rig
from .station import Station
from .timing import wait_until
from .transmit_chain import TransmitChain

_PATIENCE = 5.0


@attrs.frozen(kw_only=True)
class Sending:
    """What a run sends: `frames` frames, or without end, from `source(link, user)` for `users`.

    A source is a block with a message output `pdus`, and never ends. It is `sporadic` if it may
    have nothing to send.
    """

    users: Sequence[int]
    frames: int | None
    source: Callable[[Link, int], Any]
    sporadic: bool = False


def seeded_frames(rig: Rig, frames: int | None, users: Sequence[int] = ()) -> Sending:
    """Test frames, which a receiver with the same seed can score. By default every user's."""
    return Sending(
        users=users or range(rig.link.users),
        frames=frames,
        source=lambda link, user: pdu_source(link, user=user, seed=rig.seed),
    )


class Sender:
    """The flowgraph runs until `close`, so that the device's last reports are still counted."""

    def __init__(self, station: Station, sending: Sending) -> None:
        self._station = station
        self._graph = gr.top_block("sender")
        self._chain = TransmitChain(
            self._graph, station, count=sending.frames, sporadic=sending.sporadic
        )
        self.timer = self._chain.timer
        self._sources = [sending.source(station.link, user) for user in station.users]
        for source, block in zip(self._sources, self._chain.transmitters, strict=True):
            # The PDUs that are queued when it stops were never meant to go.
            block.set_log_level("warn")
            self._graph.msg_connect(source, "pdus", block, "pdus")
        self._graph.start()

    @property
    def samples(self) -> int:
        """For each antenna, taken by the device."""
        return self._station.tx.block.nitems_read(0)

    @property
    def is_waiting(self) -> bool:
        """Whether bursts have been timed that the device has not taken."""
        return self.samples < self.timer.bursts * self._station.schedule.burst_len

    def counts(self) -> dict[str, int]:
        for source in self._sources:
            if error := getattr(source, "error", None):
                raise error
        return {
            "frames_sent": self.samples // self._station.schedule.burst_len,
            "refused": sum(block.refused() for block in self._chain.transmitters),
            **self._chain.events.faults(),
        }

    def drain(self) -> None:
        """Wait for the device's word on each burst, which comes once it has been sent."""
        if self._station.radio.mode == "burst" or not self.timer.was_cut_short:
            self.timer.await_last_burst(_PATIENCE)
            wait_until(self._chain.events.has_heard_of_all, _PATIENCE)

    def close(self) -> None:
        self._graph.stop()
        self._graph.wait()
