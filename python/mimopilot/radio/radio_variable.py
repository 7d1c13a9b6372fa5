"""The value of GRC's Radio variable."""

from typing import Any

from ..flow.link_variable import is_set
from ..link import Link
from .radio import Radio


def radio_variable(setup_file: str = "", **fields: Any) -> Radio:
    """The setup file's `radio` section, if any, with the fields that are not None or empty."""
    changes = {f"radio.{key}": value for key, value in fields.items() if is_set(value)}
    return Link.read_setup(setup_file or None, changes).radio
