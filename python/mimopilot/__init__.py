"""MIMO-OFDM training design, simulation and USRP measurement for GNU Radio."""

from ._native import kernel
from ._version import VERSION as __version__
from .link import Link

__all__ = ["Link", "__version__", "kernel"]
