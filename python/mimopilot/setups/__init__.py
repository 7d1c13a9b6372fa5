"""Setup files: a link with its channel, radios and sweep."""

from .grc_variables import link_variable, radio_variable
from .setup import Setup

__all__ = ["Setup", "link_variable", "radio_variable"]
