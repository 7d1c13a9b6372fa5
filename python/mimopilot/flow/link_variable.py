"""The value of GRC's Link variable."""

from collections.abc import Mapping
from typing import Any

from ..link import Link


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
    changes = {f"link.{key}": value for key, value in fields.items() if is_set(value)}
    if preset and not setup_file:
        changes["preset"] = preset
    return Link.read_setup(setup_file or None, changes).link


def is_set(value: Any) -> bool:
    return value is not None and not (isinstance(value, str) and not value)
