"""The frame of a hopping link: data symbols that hold their own training."""

import math
from typing import TYPE_CHECKING

import numpy as np

from ..settings import SettingError, under
from ..training import Band
from ..training.hopping import Hopping
from .frame_format import RMS, FrameFormat, check_size, data_symbols
from .pilots import ToneMap
from .sync_field import SyncField, preamble_field

if TYPE_CHECKING:
    from .link import Link

# What a receiver needs to find a frame with no preamble.
_LEAST_PREFIX = 4
_LEAST_MARKER_SYMBOLS = 24
_LEAST_SEARCH_STRIDE = 8
_LEAST_PILOT_PAIRS = 192


def _check(link: "Link") -> None:
    antennas = link.total_tx_antennas
    if link.payload_bytes == 0:
        raise SettingError(
            "payload_bytes",
            "hopping pilots lie inside data symbols, and a sounding link has none; use at least "
            "1, or another training kind",
        )
    if link.pilots == 0 or link.pilots % antennas:
        raise SettingError(
            "pilots",
            f"the {antennas} tx_antennas of a hopping link send equally many, and at least one; "
            f"use {(link.pilots // antennas + 1) * antennas}",
        )
    shows_symbols = link.guard == "cp" and _LEAST_PREFIX <= link.cp_len <= link.fft_len // 2
    if not link.preamble and not shows_symbols:
        raise SettingError(
            "preamble",
            "without it, a hopping link finds its symbols by their cyclic prefixes; set preamble "
            f"to true, or use guard cp with a cp_len from {_LEAST_PREFIX} to {link.fft_len // 2}",
        )


def lay_out_hopping(link: "Link", design: Hopping, band: Band) -> FrameFormat:
    """A payload that needs too few symbols is spread over more, by repeating its coded bits."""
    _check(link)
    with under("training"):
        pattern = design.pattern(band, link.pilots, dwell=2 if link.space_time == "alamouti" else 1)
    symbols = data_symbols(link, len(pattern.data_slots))
    revisit, pairs = pattern.revisit()
    marker_symbols = max(_LEAST_MARKER_SYMBOLS, revisit + math.ceil(_LEAST_PILOT_PAIRS / pairs))
    if not link.preamble:
        symbols = max(symbols, marker_symbols + _LEAST_SEARCH_STRIDE + 1)
    with under("training"):
        training = design.training(pattern, symbols)
    symbols = max(symbols + symbols % pattern.dwell, training.count)
    check_size(link, symbols)

    boost = 10 ** (design.power_db / 20)
    tone_map = ToneMap(
        data_bins=pattern.bins(pattern.data_slots, symbols),
        pilot_bins=pattern.bins(pattern.pilot_slots, symbols),
        null_bins=pattern.null_bins(training.count),
        pilots=pattern.pilots(symbols) * boost,
        pilot_power=boost**2,
        revisit=revisit,
        marker_symbols=marker_symbols,
    )
    no_sync = SyncField(preamble=np.zeros((band.antennas, 0), complex), probes=())
    return FrameFormat(
        rms=RMS,
        sync=preamble_field(training) if link.preamble else no_sync,
        training=training.scaled(boost * RMS * math.sqrt(band.fft_len / tone_map.power)),
        tone_map=tone_map,
        symbols=symbols,
    )
