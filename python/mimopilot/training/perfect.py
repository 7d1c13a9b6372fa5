"""Perfect sequences, whose periodic autocorrelation is an impulse: the Golay paper's VIII-B."""

import math
from collections.abc import Iterable

import numpy as np

from ..arrays import ComplexArray
from ..settings import SettingError, setting, settings, values
from .band import Band
from .base import Design, Training
from .bases import chirp
from .placement import place
from .sizes import MAX_BLOCK_LEN, MAX_SYMBOLS, block_length, check_size, length_setting, nearest
from .unitary import dft, unitary_matrix


@settings
class _Perfect(Design):
    """One sequence in time, over the whole band, delayed cyclically by `taps` for each antenna."""

    symbols: int = setting(values.integer(1, MAX_SYMBOLS), 1, doc="Number of blocks")
    length: int | None = length_setting("Samples in a block; by default fft_len, or enough")

    def build(self, band: Band) -> Training:
        shifts = math.ceil(band.antennas / self.symbols)
        length = block_length(
            self.length,
            self._lengths(),
            least=shifts * band.taps,
            usual=band.fft_len,
            most_taps=(self.length or 0) // shifts,
        )
        check_size("symbols", self.symbols, band.antennas * length)
        placement = place(band.single_carrier(length), self.symbols)
        blocks = placement.blocks(self._sequence(length), unitary_matrix(self.symbols))
        design = self.replace(length=length)
        return Training(design=design, band=band, blocks=blocks, guard_len=band.cp_len)

    def _lengths(self) -> Iterable[int]:
        raise NotImplementedError

    def _sequence(self, length: int) -> ComplexArray:
        raise NotImplementedError


@settings
class Chu(_Perfect):
    """Shifts of a Chu sequence, which exists at every length."""

    kind = "chu"

    root: int = setting(values.integer(1, MAX_BLOCK_LEN), 1, doc="Shares no factor with length")

    def _lengths(self) -> Iterable[int]:
        return range(1, MAX_BLOCK_LEN + 1)

    def _sequence(self, length: int) -> ComplexArray:
        if math.gcd(self.root, length) != 1:
            roots = (root for root in range(1, MAX_BLOCK_LEN) if math.gcd(root, length) == 1)
            raise SettingError(
                "root",
                f"{self.root} and length {length} share a factor; use {nearest(self.root, roots)}",
            )
        return chirp(np.arange(length), length, self.root)


@settings
class Frank(_Perfect):
    """Shifts of a Frank sequence, whose length is a square and whose phases are few."""

    kind = "frank"

    def _lengths(self) -> Iterable[int]:
        return (side**2 for side in range(1, math.isqrt(MAX_BLOCK_LEN) + 1))

    def _sequence(self, length: int) -> ComplexArray:
        return dft(math.isqrt(length)).conj().reshape(-1)
