"""Python blocks, and helpers for the messages of flowgraphs."""

from .csi_curves import csi_curves
from .frame_sink import frame_sink, print_frame
from .loopback import Loopback
from .messages import end_messages, make_pdu, post, read_frame, read_pdu
from .mimo_channel import mimo_channel, read_truth
from .pdu_source import pdu_source

__all__ = [
    "Loopback",
    "csi_curves",
    "end_messages",
    "frame_sink",
    "make_pdu",
    "mimo_channel",
    "pdu_source",
    "post",
    "print_frame",
    "read_frame",
    "read_pdu",
    "read_truth",
]
