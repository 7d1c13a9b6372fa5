"""The values of GRC's Link and Radio variables."""

from collections.abc import Mapping
from typing import Any

from ..link import Link
from ..radio import Radio
from .setup import Setup


def _changes(section: str, fields: Mapping[str, Any]) -> dict[str, Any]:
    return {
        f"{section}.{key}": value
        for key, value in fields.items()
        if value is not None and not (isinstance(value, str) and not value)
    }


def link_variable(
    preset: str = "",
    setup_file: str = "",
    training: str = "",
    training_options: Mapping[str, Any] | None = None,
    **fields: Any,
) -> Link:
    """A setup file's link, or without one a preset, with the fields that are not None or empty."""
    fields["training.kind"] = training
    fields |= {f"training.{key}": value for key, value in (training_options or {}).items()}
    changes = _changes("link", fields)
    if preset and not setup_file:
        changes["preset"] = preset
    return Setup.load(setup_file or None, changes).link


def radio_variable(setup_file: str = "", **fields: Any) -> Radio:
    """The setup file's `radio` section, if any, with the fields that are not None or empty."""
    return Setup.load(setup_file or None, _changes("radio", fields)).radio
