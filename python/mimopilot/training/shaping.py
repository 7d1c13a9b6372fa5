"""Root-raised-cosine shaping, which fits a full-band design into a radio's passband.

A path between samples has an endless response on a full band, so a finite estimate has an error
floor. Once the training is band-limited, a few more taps describe any delay.
"""

import attrs
import numpy as np

from ..arrays import ComplexArray, FloatArray
from ..settings import SettingError
from .band import Band
from .base import Training

PULSE_CHIPS = 6
"""To either side of a zero-padded block, where the pulse has fallen below -40 dB."""
SKIRT_CHIPS = 4
"""Room for the pulse's skirts between antennas that differ only by a cyclic shift."""


def chip_band(band: Band, oversampling: int) -> Band:
    """The band as a design sees it: at the chip rate, 1/oversampling of the sample rate."""
    if oversampling == 1:
        return band
    for key in ("fft_len", "cp_len"):
        length = getattr(band, key)
        if length % oversampling:
            raise SettingError(
                key,
                f"{length} samples are no whole number of chips at oversampling {oversampling}; "
                f"use {length + -length % oversampling}",
            )
    fft_len = band.fft_len // oversampling
    if band.tones > fft_len:
        raise SettingError(
            "tones",
            f"{band.tones} do not fit at oversampling {oversampling}; use at most {fft_len}, or "
            f"fft_len {band.tones * oversampling}: it counts samples at the radio's rate",
        )
    cp_len = band.cp_len // oversampling
    taps = min(-(-band.taps // oversampling) + SKIRT_CHIPS, max(cp_len, 1), fft_len)
    return attrs.evolve(band, fft_len=fft_len, cp_len=cp_len, taps=taps)


def default_taps(cp_len: int, tones: int, oversampling: int) -> int:
    """As many as the guard covers and the tones resolve, less the skirts of a shaped pulse."""
    taps = min(cp_len, tones * oversampling)
    skirts = min(SKIRT_CHIPS * oversampling, taps // 4) if oversampling > 1 else 0
    return max(1, taps - skirts)


def _response(frequencies: FloatArray, rolloff: float) -> FloatArray:
    """Frequencies are in cycles a chip."""
    return np.cos(np.pi / 2 * np.clip((np.abs(frequencies) - 0.5) / rolloff + 0.5, 0, 1))


def _interpolated(chips: ComplexArray, oversampling: int, rolloff: float) -> ComplexArray:
    """Cyclic, so a prefix still makes the channel a product."""
    spectra = np.tile(np.fft.fft(chips), oversampling)
    frequencies = np.fft.fftfreq(spectra.shape[-1], 1 / oversampling)
    return np.fft.ifft(spectra * _response(frequencies, rolloff))


def shaped(training: Training, band: Band, rolloff: float) -> Training:
    """A training made for `chip_band(band, ...)`, at the sample rate of `band`."""
    oversampling = band.fft_len // training.band.fft_len
    chips = training.blocks
    if band.guard == "zp":
        chips = np.pad(chips, [(0, 0), (0, 0), (PULSE_CHIPS, PULSE_CHIPS)])
    return Training(
        design=training.design,
        band=band,
        blocks=_interpolated(chips, oversampling, rolloff),
        guard_len=max(training.guard_len * oversampling, band.taps - 1),
        trailing=training.trailing,
    )
