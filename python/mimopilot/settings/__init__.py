"""Validated, immutable groups of settings, parsed from values as people type them."""

from . import values
from .errors import SettingError, shown, suggestion, under
from .schema import Settings, plain, setting, settings

__all__ = [
    "SettingError",
    "Settings",
    "plain",
    "setting",
    "settings",
    "shown",
    "suggestion",
    "under",
    "values",
]
