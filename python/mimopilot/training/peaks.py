"""Peak-to-average power ratio."""

import numpy as np
import scipy.fft

from ..arrays import ComplexArray

OVERSAMPLING = 16
"""An amplifier sees the peaks between samples; at 16× none is missed by more than 0.05 dB."""


def interpolated(spectra: ComplexArray, frequencies: np.ndarray, length: int) -> ComplexArray:
    """[..., length] samples of one period of the sum of the tones `spectra` [..., frequency]."""
    padded = np.zeros((*spectra.shape[:-1], length), complex)
    padded[..., frequencies] = spectra
    return scipy.fft.ifft(padded, norm="forward", overwrite_x=True)


def envelope(block: ComplexArray, oversampling: int = OVERSAMPLING) -> np.ndarray:
    """The power of periodic blocks [..., sample], interpolated with tones around DC."""
    length = block.shape[-1]
    frequencies = np.fft.ifftshift(np.arange(length) - length // 2)
    spectra = scipy.fft.fft(block, norm="forward")
    return np.abs(interpolated(spectra, frequencies, oversampling * length)) ** 2


def par_db(blocks: ComplexArray, oversampling: int = OVERSAMPLING) -> float:
    """Peak over mean power of the worst antenna of [tx, block, sample], guards left out."""
    ratios = [
        max(envelope(block, oversampling).max() for block in sent) / np.mean(np.abs(sent) ** 2)
        for sent in blocks
        if sent.any()
    ]
    return float(10 * np.log10(max(ratios)))
