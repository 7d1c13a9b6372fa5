"""What a guard band does to least squares: error counts on the used tones, and SᴴS needs help."""

import numpy as np

from ..arrays import ComplexArray, IntArray
from .band import Band

LS_LOADING = 1e-6
"""The receiver adds this part of its diagonal to SᴴS, which a guard band leaves near singular."""


def tone_weights(band: Band, delays: IntArray) -> ComplexArray:
    """W, such that eᴴ·W·e is the mean power on the used bins of taps e at `delays`."""
    used = np.zeros(band.fft_len)
    used[band.used_bins] = 1 / band.tones
    return np.fft.ifft(used, norm="forward")[(delays[:, None] - delays) % band.fft_len]
