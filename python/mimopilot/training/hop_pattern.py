"""Where the pilots and nulls of each block lie: Ma (5)–(7) and (24)."""

import attrs
import numpy as np

from ..arrays import ComplexArray, IntArray
from .band import Band


@attrs.frozen(kw_only=True, eq=False)
class HopPattern:
    """Slots on a ring of tones. The slots move along the ring by `step` at each hop."""

    band: Band
    ring: IntArray
    """FFT bins."""
    pilot_slots: IntArray
    """Antennas take these in turn."""
    null_slots: IntArray
    still_nulls: IntArray
    """FFT bins off the ring: the nulls of the baseline in which they do not hop."""
    step: int
    dwell: int
    """Blocks from one hop to the next."""

    @property
    def data_slots(self) -> IntArray:
        return np.delete(np.arange(len(self.ring)), np.r_[self.pilot_slots, self.null_slots])

    @property
    def owners(self) -> IntArray:
        """[pilot] the one antenna that sends it."""
        return np.arange(len(self.pilot_slots)) % self.band.antennas

    def bins(self, slots: IntArray, blocks: int) -> IntArray:
        """[block, slot] FFT bins."""
        hops = np.arange(blocks)[:, None] // self.dwell
        return self.ring[(slots + hops * self.step) % len(self.ring)]

    def null_bins(self, blocks: int) -> IntArray:
        """[block, null]"""
        still = np.tile(self.still_nulls, (blocks, 1))
        return np.hstack([self.bins(self.null_slots, blocks), still])

    def pilots(self, blocks: int) -> ComplexArray:
        """[tx, block, pilot] of unit power, and zero on all antennas but the owner.

        Their phases never repeat, so they send no spectral line and mark each block's place.
        """
        # Unlike a Generator's, this stream is the same in every NumPy, and so at both ends.
        turns = np.random.RandomState(0).random_sample((blocks, len(self.pilot_slots)))
        is_owner = self.owners == np.arange(self.band.antennas)[:, None, None]
        return np.exp(2j * np.pi * turns) * is_owner

    def spectra(self, blocks: int) -> ComplexArray:
        """[tx, block, FFT bin] the pilots alone."""
        spectra = np.zeros((self.band.antennas, blocks, self.band.fft_len), complex)
        places = self.bins(self.pilot_slots, blocks)
        spectra[:, np.arange(blocks)[:, None], places] = self.pilots(blocks)
        return spectra

    def revisit(self) -> tuple[int, float]:
        """The fewest blocks after which half of the pilots or more lie on a tone that their
        antenna had, and how many of a block's pilots do so."""
        count, size = len(self.pilot_slots), len(self.ring)
        if self.dwell > 1:
            return 1, count * (1 - 1 / self.dwell)
        owner_of = np.full(size, -1)
        owner_of[self.pilot_slots] = self.owners
        for lag in range(1, size):
            again = np.sum(owner_of[(self.pilot_slots + lag * self.step) % size] == self.owners)
            if 2 * again >= count:
                return lag, float(again)
        return size, count
