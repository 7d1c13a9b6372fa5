"""The transmitter and the receiver as calls on arrays."""

from .transmit import transmit

__all__ = ["transmit"]
