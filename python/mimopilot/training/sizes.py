"""Limits on the size of a training, and the nearest sizes that exist."""

from collections.abc import Iterable
from typing import Any

from ..settings import SettingError, setting, values

MAX_SYMBOLS = 1024
MAX_BLOCK_LEN = 1 << 16
MAX_TRAINING_SAMPLES = 1 << 22
"""Over all antennas and blocks."""


def symbols_setting(default: str) -> Any:
    """The `symbols` option, whose default the design works out from the band."""
    parse = values.optional(values.integer(1, MAX_SYMBOLS))
    return setting(parse, None, doc=f"Number of OFDM symbols; by default {default}")


def length_setting(doc: str) -> Any:
    return setting(values.optional(values.integer(1, MAX_BLOCK_LEN)), None, doc=doc)


def check_size(key: str, count: int, samples_each: int) -> None:
    """Refuse option `key`, before anything is allocated, if `count` of it is too much."""
    if count * samples_each > MAX_TRAINING_SAMPLES:
        most = MAX_TRAINING_SAMPLES // samples_each
        raise SettingError(
            key,
            f"{count} makes {count * samples_each} samples over all antennas, past the limit of "
            f"{MAX_TRAINING_SAMPLES}; use {f'at most {most}' if most else 'shorter blocks'}",
        )


def nearest(wanted: int, possible: Iterable[int]) -> str:
    """The neighbours of `wanted` among `possible`, as in '40 or 52'."""
    ordered = sorted(possible)
    below = [size for size in ordered if size < wanted]
    above = [size for size in ordered if size > wanted]
    return " or ".join(map(str, below[-1:] + above[:1]))
