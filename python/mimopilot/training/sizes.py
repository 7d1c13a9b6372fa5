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


def block_length(
    given: int | None, possible: Iterable[int], *, least: int, usual: int, most_taps: int
) -> int:
    """Option `length`, checked; by default the shortest that is possible and at least `usual`.

    `least` resolves the link's taps on all antennas; `given` would resolve `most_taps`.
    """
    possible = sorted(possible)
    usable = [length for length in possible if length >= least]
    if not usable:
        raise SettingError(
            "length",
            f"would have to be {least} or more, and the limit is {possible[-1]}; use fewer taps "
            "or tx_antennas",
        )
    if given is None:
        return next((length for length in usable if length >= usual), usable[-1])
    if given not in possible:
        raise SettingError(
            "length", f"no such sequence has {given} samples; use {nearest(given, usable)}"
        )
    if given < least:
        fewer_taps = f", or set taps to {most_taps}" if most_taps else ""
        raise SettingError(
            "length",
            f"{given} cannot resolve the taps of all antennas; use {usable[0]}{fewer_taps}",
        )
    return given


def nearest(wanted: int, possible: Iterable[int]) -> str:
    """The neighbours of `wanted` among `possible`, as in '40 or 52'."""
    ordered = sorted(possible)
    below = [size for size in ordered if size < wanted]
    above = [size for size in ordered if size > wanted]
    return " or ".join(map(str, below[-1:] + above[:1]))
