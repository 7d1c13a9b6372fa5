"""The simulated channel as a block."""

import math
from typing import Any

import pmt

from .. import _native
from ..link import Link
from ..simulation import Channel, Truth, checked_channel, config_text, parse_seed


class mimo_channel(_native.mimo_channel):
    """An input for each transmit antenna, in user order, and an output for each receive antenna.

    `channel` is a `Channel` or a dictionary of its settings. New taps come at each `frame` tag, or
    every `link.frame_len` samples in a stream without tags. The message port `truth` tells what
    each frame met; see `read_truth`. The setters may be called while the flowgraph runs.
    """

    def __init__(self, link: Link, channel: Channel | None = None, seed: int = 0) -> None:
        checked = checked_channel(link, channel)
        super().__init__(config_text(link, checked), parse_seed(seed))
        self._link, self._channel = link, checked

    def set_snr_db(self, snr_db: float | None) -> None:
        snr_db = self._changed(snr_db=snr_db).snr_db
        super().set_snr_db(math.inf if snr_db is None else snr_db)

    def set_cfo(self, cfo: Any) -> None:
        super().set_cfo(self._changed(cfo=cfo).each("cfo", self._link.users))

    def set_linewidth_hz(self, linewidth_hz: Any) -> None:
        changed = self._changed(linewidth_hz=linewidth_hz)
        super().set_linewidth_hz(changed.each("linewidth_hz", self._link.users))

    def _changed(self, **change: Any) -> Channel:
        return checked_channel(self._link, self._channel.replace(**change))


def read_truth(link: Link, message: Any) -> Truth:
    """A message from the port `truth`."""
    fields = pmt.to_python(message)
    fields["taps"] = fields["taps"].reshape(link.rx_antennas, link.total_tx_antennas, -1)
    return Truth(**fields)
