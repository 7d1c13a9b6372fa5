"""The transmitter and the receiver as calls on arrays."""

from .frame import Frame
from .known_timing import demodulate, estimate_channel
from .receive import StreamReceiver, receive
from .transmit import transmit

__all__ = ["Frame", "StreamReceiver", "demodulate", "estimate_channel", "receive", "transmit"]
