"""Bounds and closed forms, for any training."""

from .profiles import PROFILE_NAMES, Profile, parse_profile, tap_powers

__all__ = ["PROFILE_NAMES", "Profile", "parse_profile", "tap_powers"]
