"""How frames are padded and spaced when a radio sends them."""

import math
from typing import Self

import attrs

from ..link import Link
from ..settings import SettingError
from .radio import Radio

START_LEAD = 0.5
"""Seconds from choosing when a stream starts until it does."""
_MOST_FILLING = 1 << 22


@attrs.frozen
class Schedule:
    """In samples: a burst is `padding` zeros, a frame and `gap` zeros; one goes each `period`."""

    padding: int
    gap: int
    burst_len: int
    period: int

    @classmethod
    def of(cls, link: Link, radio: Radio) -> Self:
        padding = math.ceil(round(radio.padding * link.sample_rate, 6))
        padded = link.frame_len + 2 * padding
        # A device needs a moment between two bursts, or the second is late.
        least = padded + (max(padding, 16) if radio.mode == "burst" else 0)
        period = round(radio.interval * link.sample_rate) if radio.interval else least
        if period < least:
            raise SettingError(
                "radio.interval",
                f"is shorter than a padded frame; use at least {least / link.sample_rate:.6g} s",
            )
        filling = period - padded if radio.mode == "continuous" else 0
        if filling > _MOST_FILLING:
            raise SettingError(
                "radio.interval", "is too long to fill with zeros; set radio.mode to burst"
            )
        return cls(padding, padding + filling, padded + filling, period)
