"""MIMO-OFDM training design, simulation and USRP measurement for GNU Radio."""

from ._native import (
    cfo_estimator,
    channel_estimator,
    deframer,
    detector,
    frame_decoder,
    frame_encoder,
    frame_sync,
    framer,
    kernel,
    phase_tracker,
    receiver,
    training_inserter,
    transmitter,
)
from ._version import VERSION as __version__
from .flow import (
    csi_curves,
    end_messages,
    frame_sink,
    link_variable,
    make_pdu,
    mimo_channel,
    pdu_source,
    post,
    print_frame,
    read_frame,
    read_pdu,
)
from .link import Link, seeded_payload
from .radio import Radio
from .setups import Setup
from .signal_path import Frame, StreamReceiver, demodulate, estimate_channel, receive, transmit
from .simulation import Channel, apply_channel, simulate

__all__ = [
    "Channel",
    "Frame",
    "Link",
    "Radio",
    "Setup",
    "StreamReceiver",
    "__version__",
    "apply_channel",
    "cfo_estimator",
    "channel_estimator",
    "csi_curves",
    "deframer",
    "demodulate",
    "detector",
    "end_messages",
    "estimate_channel",
    "frame_decoder",
    "frame_encoder",
    "frame_sink",
    "frame_sync",
    "framer",
    "kernel",
    "link_variable",
    "make_pdu",
    "mimo_channel",
    "pdu_source",
    "phase_tracker",
    "post",
    "print_frame",
    "read_frame",
    "read_pdu",
    "receive",
    "receiver",
    "seeded_payload",
    "simulate",
    "training_inserter",
    "transmit",
    "transmitter",
]
