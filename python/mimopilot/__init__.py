"""MIMO-OFDM training design, simulation and USRP measurement for GNU Radio."""

from ._native import kernel
from ._version import VERSION as __version__
from .link import Link
from .radio import Radio
from .setups import Setup
from .signal_path import transmit
from .simulation import Channel, apply_channel

__all__ = [
    "Channel",
    "Link",
    "Radio",
    "Setup",
    "__version__",
    "apply_channel",
    "kernel",
    "transmit",
]
