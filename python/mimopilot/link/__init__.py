"""The description of a link, and the tables that the kernels read from it."""

from .link import Link
from .payloads import SEQUENCE_NUMBERS, seeded_payload
from .presets import preset_names, preset_summary

__all__ = ["SEQUENCE_NUMBERS", "Link", "preset_names", "preset_summary", "seeded_payload"]
