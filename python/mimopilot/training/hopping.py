"""Ma, Oh, Giannakis and Park's pilots and nulls, which hop inside the data symbols."""

import math

import attrs
import numpy as np

from ..settings import SettingError, setting, settings, values
from .band import Band
from .base import Design, Training
from .hop_pattern import HopPattern
from .rank import resolves
from .sizes import MAX_SYMBOLS, MAX_TRAINING_SAMPLES, check_size

MAX_NULLS = 64
_LEAST_BLOCKS = 16
"""Fewer nulls than this measure neither the carrier offset nor the noise."""
_USUAL_BLOCKS = 128
"""Over more, oscillators and clocks drift too far for the pilots to be fitted as one."""


@settings
class Hopping(Design):
    """Nulls give the CFO and pilots the channel, with no training symbols: Ma (7) and (24).

    The link's `pilots` says how many a block has. `power_db` compares one with a data tone.
    """

    kind = "hopping"
    is_shaped = False

    symbols: int | None = setting(
        values.optional(values.integer(1, MAX_SYMBOLS)),
        None,
        doc="Symbols that give CFO and channel; by default the whole frame, from 16 up to 128",
    )
    nulls: int = setting(values.integer(1, MAX_NULLS), 1, doc="Null subcarriers in each symbol")
    placement: str = setting(
        values.choice("spread", "block"),
        "spread",
        doc="Pilots spread over the band, or side by side as in Ma (6)",
    )
    step: int | None = setting(
        values.optional(values.integer(0, 8192)),
        None,
        doc="Tones that each hop moves by; by default about tones / taps",
    )
    hop_nulls: bool = setting(
        values.boolean, True, doc="False is the non-hopping baseline: only the pilots move"
    )
    method: str = setting(
        values.choice("refined", "printed", "adaptive"),
        "refined",
        doc="CFO from the nulls and then the pilots, from the nulls alone, or by LMS on the nulls",
    )
    tracker: str | None = setting(
        values.optional(values.choice("smoothed", "printed", "none")),
        None,
        doc="Phase smoothed over symbols, by Ma (26), or left; by default (26) unless refined",
    )

    @staticmethod
    def default_pilots(band: Band) -> int:
        """Four for each antenna on 52 tones, and no more than eight in all if that can be."""
        each = band.tones / 13 * min(1, 2 / band.antennas)
        return band.antennas * max(1, round(each))

    def build(self, band: Band) -> Training:
        return self.training(self.pattern(band, self.default_pilots(band)))

    def pattern(self, band: Band, pilots: int, dwell: int = 1) -> HopPattern:
        """For `pilots` in each block, over all antennas."""
        if len(band.user_antennas) > 1:
            raise SettingError(
                "kind",
                "hopping finds one carrier offset, and each user has its own; give tx_antennas "
                "one number, or use lambda_shift",
            )
        if pilots + self.nulls >= band.tones:
            raise SettingError(
                "nulls",
                f"{self.nulls} and {pilots} pilots leave none of {band.tones} tones for data; use "
                "fewer nulls, pilots or tx_antennas, or more tones",
            )
        tones = np.arange(band.fft_len) if band.is_full else band.used_bins
        ring, still_nulls = np.split(tones, [len(tones) - (0 if self.hop_nulls else self.nulls)])
        spacing = len(ring) / pilots if self.placement == "spread" else 1
        pilot_slots = (np.arange(pilots) * spacing).astype(int)
        free = np.delete(np.arange(len(ring)), pilot_slots)
        return HopPattern(
            band=band,
            ring=ring,
            pilot_slots=pilot_slots,
            null_slots=free[-self.nulls :] if self.hop_nulls else free[:0],
            still_nulls=still_nulls,
            step=_default_step(band, len(ring)) if self.step is None else self.step,
            dwell=dwell,
        )

    def training(self, pattern: HopPattern, frame_symbols: int = 0) -> Training:
        """The pilots that the channel is estimated from, in a frame of `frame_symbols` or more.

        Later symbols' pilots serve only to track the phase.
        """
        band = pattern.band
        usual = min(_USUAL_BLOCKS, MAX_TRAINING_SAMPLES // (band.antennas * band.fft_len))
        blocks = self.symbols or max(_enough_blocks(pattern), min(frame_symbols, usual))
        check_size("symbols", blocks, band.antennas * band.fft_len)
        spectra = pattern.spectra(blocks + -blocks % pattern.dwell)
        training = Training.from_symbols(self, band, spectra)
        # With zero padding too, only the pilots' own tones are free of data.
        if not resolves(attrs.evolve(training, band=attrs.evolve(band, guard="cp"))):
            fix = "leave out training.symbols and training.step, or " if self.given() else ""
            raise ValueError(
                f"{len(pattern.pilot_slots)} pilots that hop by {pattern.step} tones over "
                f"{training.count} symbols cannot resolve {band.taps} taps × {band.antennas} "
                f"antennas; {fix}use more pilots or fewer taps"
            )
        taken = len(pattern.pilot_slots) + self.nulls
        return attrs.evolve(training, tone_share=taken / band.tones)


def _default_step(band: Band, ring: int) -> int:
    """The paper's N/(L+1) on the full band. Elsewhere, one near it that visits every tone."""
    step = max(1, ring // max(band.taps, 4))
    while ring != band.fft_len and math.gcd(step, ring) > 1:
        step -= 1
    return step


def _enough_blocks(pattern: HopPattern) -> int:
    """Each antenna's pilots sweep the band twice if they are spread, and once in any case."""
    each = len(pattern.pilot_slots) // pattern.band.antennas
    ring = len(pattern.ring)
    widest_gap = np.diff(pattern.pilot_slots[:: pattern.band.antennas], append=ring).max()
    hops = math.ceil(max(2 * ring / each, widest_gap) / max(1, pattern.step))
    return min(max(_LEAST_BLOCKS, hops * pattern.dwell), MAX_SYMBOLS)
