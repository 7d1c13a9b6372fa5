"""MIMO-OFDM training design, simulation and USRP measurement for GNU Radio."""

from ._native import kernel
from ._version import VERSION as __version__
from .flow import mimo_channel
from .link import Link
from .radio import Radio
from .setups import Setup
from .signal_path import Frame, StreamReceiver, demodulate, estimate_channel, receive, transmit
from .simulation import Channel, apply_channel

__all__ = [
    "Channel",
    "Frame",
    "Link",
    "Radio",
    "Setup",
    "StreamReceiver",
    "__version__",
    "apply_channel",
    "demodulate",
    "estimate_channel",
    "kernel",
    "mimo_channel",
    "receive",
    "transmit",
]
