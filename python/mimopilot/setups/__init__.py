"""Setup files: a link with its channel, radios and sweep."""

from .setup import Setup

__all__ = ["Setup"]
