"""Binary sequences with a zero correlation zone: the Golay paper's VIII-A."""

import math

import numpy as np

from ..settings import settings
from .band import Band
from .base import Design, Training
from .golay_pairs import GOLAY_LENGTHS, binary_pair, mate
from .sizes import MAX_BLOCK_LEN, block_length, length_setting


@settings
class Zcz(Design):
    """One binary block for each antenna, with no periodic correlation within `taps` lags."""

    kind = "zcz"

    length: int | None = length_setting(
        "Samples in the block, four times a Golay length; by default fft_len, or enough"
    )

    def build(self, band: Band) -> Training:
        shifts = math.ceil(band.antennas / 2)
        length = block_length(
            self.length,
            (4 * quarter for quarter in GOLAY_LENGTHS if 4 * quarter <= MAX_BLOCK_LEN),
            least=4 * (shifts * band.taps - 1),
            usual=band.fft_len,
            most_taps=((self.length or 0) // 4 + 1) // shifts,
        )
        # In a, b, a, −b the terms between neighbours cancel, which leaves the pair's correlations
        # at lags up to a quarter of the length. That zone is shared out by cyclic shifts.
        pair = binary_pair(length // 4)
        roots = [np.concatenate([a, b, a, -b]) for a, b in (pair, mate(pair))]
        sequences = [np.roll(roots[tx % 2], tx // 2 * band.taps) for tx in range(band.antennas)]
        return Training(
            design=self.replace(length=length),
            band=band,
            blocks=np.array(sequences)[:, None],
            guard_len=band.cp_len,
        )
