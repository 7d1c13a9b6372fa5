"""Python blocks, and helpers for the messages of flowgraphs."""

from .messages import make_pdu, read_pdu
from .pdu_source import pdu_source

__all__ = ["make_pdu", "pdu_source", "read_pdu"]
