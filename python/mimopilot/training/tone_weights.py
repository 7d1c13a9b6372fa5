"""Channel error counts only on the used tones."""

import numpy as np

from ..arrays import ComplexArray, IntArray
from .band import Band


def tone_weights(band: Band, delays: IntArray) -> ComplexArray:
    """W, such that eᴴ·W·e is the mean power on the used bins of taps e at `delays`."""
    used = np.zeros(band.fft_len)
    used[band.used_bins] = 1 / band.tones
    return np.fft.ifft(used, norm="forward")[(delays[:, None] - delays) % band.fft_len]
