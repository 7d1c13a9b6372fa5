"""Python blocks, and helpers for the messages of flowgraphs."""

from .messages import make_pdu, read_pdu
from .mimo_channel import mimo_channel, read_truth
from .pdu_source import pdu_source

__all__ = ["make_pdu", "mimo_channel", "pdu_source", "read_pdu", "read_truth"]
