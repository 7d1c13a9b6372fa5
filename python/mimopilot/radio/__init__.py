"""USRPs: their settings, their set-up, and runs of a link over them."""

from .radio import Radio

__all__ = ["Radio"]
