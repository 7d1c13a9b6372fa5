"""The transmitter and the receiver as calls on arrays."""

from .carrier_offset import estimate_cfo, morelli_mengali_cfo
from .channel_metrics import (
    aligned_profiles,
    capacity,
    condition_number,
    delay_profile,
    rms_delay_spread,
)
from .frame import Frame
from .known_timing import demodulate, estimate_channel
from .receive import StreamReceiver, receive
from .transmit import transmit

__all__ = [
    "Frame",
    "StreamReceiver",
    "aligned_profiles",
    "capacity",
    "condition_number",
    "delay_profile",
    "demodulate",
    "estimate_cfo",
    "estimate_channel",
    "morelli_mengali_cfo",
    "receive",
    "rms_delay_spread",
    "transmit",
]
