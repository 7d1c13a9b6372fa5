"""What a link offers to a training design."""

from itertools import accumulate, pairwise

import attrs
import numpy as np

from ..arrays import IntArray


@attrs.frozen(kw_only=True)
class Band:
    """The part of a link that a training design depends on; fields are as on `Link`."""

    fft_len: int
    cp_len: int
    guard: str
    tones: int
    taps: int
    user_antennas: tuple[int, ...]

    @property
    def antennas(self) -> int:
        return sum(self.user_antennas)

    @property
    def user_slices(self) -> list[slice]:
        """The antennas of each user."""
        return [slice(*ends) for ends in pairwise(accumulate(self.user_antennas, initial=0))]

    @property
    def is_full(self) -> bool:
        return self.tones == self.fft_len

    def single_carrier(self, length: int) -> "Band":
        """The band that a sequence of `length` samples in time fills."""
        return attrs.evolve(self, fft_len=length, tones=length)

    @property
    def frequencies(self) -> IntArray:
        """The used subcarriers in spacings, ascending. An odd one out lies below DC."""
        if self.is_full:
            return np.arange(self.tones) - self.tones // 2
        below = (self.tones + 1) // 2
        return np.r_[-below:0, 1 : self.tones - below + 1]

    @property
    def edge(self) -> float:
        """Where the outermost used subcarrier ends, in cycles a sample from DC."""
        return (np.abs(self.frequencies).max() + 0.5) / self.fft_len

    @property
    def used_bins(self) -> IntArray:
        """The FFT bins of `frequencies`."""
        return self.frequencies % self.fft_len
