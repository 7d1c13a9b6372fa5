"""Which tones of the data symbols carry pilots, and their values."""

import attrs
import numpy as np

from ..arrays import ComplexArray, IntArray
from ..training import Band
from .pseudorandom import phasors


@attrs.frozen(kw_only=True, eq=False)
class ToneMap:
    """The use of the data symbols' tones. Values have unit power, summed over antennas."""

    data_bins: IntArray
    """[symbol, data tone]"""
    pilot_bins: IntArray
    """[symbol, pilot tone]"""
    pilots: ComplexArray
    """[tx, symbol, pilot tone]"""
    pilot_power: float = 1
    null_bins: IntArray = attrs.field(factory=lambda: np.zeros((0, 0), int))
    """[symbol, null] the nulls, in the symbols that an embedded training spans."""
    revisit: int = 1
    """Symbols after which an antenna's pilots are back on the same tones."""
    marker_symbols: int = 0
    """The first symbols, by whose pilots a receiver finds a frame that has no preamble."""

    @property
    def power(self) -> float:
        """Of all tones of a symbol."""
        return self.data_bins.shape[1] + self.pilot_bins.shape[1] * self.pilot_power


def default_pilot_count(tones: int, users: int) -> int:
    """4 of 52 tones. Wider links need no more than the square root of their gain in tones."""
    return min(max(2, round(4 * (tones / 52) ** 0.5), users), tones - 1)


def tracking_pilots(band: Band, count: int, symbols: int) -> ToneMap:
    """Evenly spread pilots for the phase tracker.

    Users take turns on each pilot tone, so that each user's phase is seen apart from the others'.
    Values vary with antenna and symbol: that sends no spectral line and no fixed beam.
    """
    places = ((np.arange(count) + 0.5) * band.tones / max(count, 1)).astype(int)
    users = len(band.user_antennas)
    user_of_antenna = np.repeat(np.arange(users), band.user_antennas)
    owner = (np.arange(symbols)[:, None] + np.arange(count)) % users
    turns = owner == user_of_antenna[:, None, None]
    values = phasors("pilots", symbols, count, band.antennas).transpose(2, 0, 1)
    return ToneMap(
        data_bins=np.tile(np.delete(band.used_bins, places), (symbols, 1)),
        pilot_bins=np.tile(band.used_bins[places], (symbols, 1)),
        pilots=values * turns * np.sqrt(users / band.antennas),
    )
