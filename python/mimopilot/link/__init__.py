"""The description of a link, and the tables that the kernels read from it."""

from .link import Link, check_link
from .payloads import SEQUENCE_NUMBERS, differing_bits, seeded_payload
from .presets import preset_names, preset_summary

__all__ = [
    "SEQUENCE_NUMBERS",
    "Link",
    "check_link",
    "differing_bits",
    "preset_names",
    "preset_summary",
    "seeded_payload",
]
