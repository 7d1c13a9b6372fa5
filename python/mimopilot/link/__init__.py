"""The description of a link, and the tables that the kernels read from it."""

from .link import Link
from .presets import preset_names, preset_summary

__all__ = ["Link", "preset_names", "preset_summary"]
