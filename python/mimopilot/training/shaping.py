"""Oversampling and root-raised-cosine shaping, which fit a full-band design into a passband.

A path between samples has an endless response on a full band, so a finite estimate has an error
floor. Once the training is band-limited, a few more taps describe any delay.
"""

import re

import attrs
import numpy as np

from ..arrays import ComplexArray, FloatArray
from ..settings import SettingError
from .band import Band
from .base import Design, Training
from .checked import build_training

PULSE_CHIPS = 6
"""To either side of a zero-padded block. At a rolloff of 0.25 the pulse is then below -40 dB."""
SKIRT_CHIPS = 4
"""Room for the pulse's skirts between antennas that differ only by a cyclic shift."""


def check_oversampling(band: Band, oversampling: int) -> None:
    for key in ("fft_len", "cp_len"):
        length = getattr(band, key)
        if length % oversampling:
            raise SettingError(
                key,
                f"{length} samples are no whole number of chips at oversampling {oversampling}; "
                f"use {length + -length % oversampling}",
            )
    if band.tones * oversampling > band.fft_len:
        raise SettingError(
            "fft_len",
            f"{band.fft_len} samples at the radio's rate cannot hold {band.tones} tones at "
            f"oversampling {oversampling}; use {band.tones * oversampling} or more",
        )


def default_taps(cp_len: int, tones: int, oversampling: int) -> int:
    """As many as the guard covers and the tones resolve, less the skirts of a shaped pulse."""
    chips = min(cp_len // oversampling, tones)
    return max(1, (chips - _skirts(chips, oversampling)) * oversampling)


def build_oversampled(design: Design, band: Band, oversampling: int, rolloff: float) -> Training:
    """`design` at the chip rate, 1/oversampling of the sample rate, and then interpolated."""
    if oversampling == 1 or not design.is_shaped:
        return build_training(design, band)
    chips = _build_in_chips(design, band, oversampling)
    blocks = chips.blocks
    if _keeps_to_its_tones(chips):
        # The pulse would only tilt the outer tones and add images of them.
        rolloff = 0
    elif band.guard == "zp":
        blocks = np.pad(blocks, [(0, 0), (0, 0), (PULSE_CHIPS, PULSE_CHIPS)])
    return attrs.evolve(
        chips,
        band=band,
        blocks=_interpolated(blocks, oversampling, rolloff),
        guard_len=max(chips.guard_len * oversampling, band.taps - 1),
    )


def fills_the_band(training: Training) -> bool:
    """Whether it reaches half the sample rate, so that paths between samples leave it a floor."""
    return power_beyond(training, 0.46) > 0.01


def power_beyond(training: Training, frequency: float) -> float:
    """The part of the training's power that is more than `frequency` cycles a sample from DC."""
    power = np.sum(np.abs(np.fft.fft(training.blocks)) ** 2, axis=(0, 1))
    return float(power[np.abs(np.fft.fftfreq(len(power), 1.0)) > frequency].sum() / power.sum())


def _skirts(chips: int, oversampling: int) -> int:
    return min(SKIRT_CHIPS, chips // 4) if oversampling > 1 else 0


def _build_in_chips(design: Design, band: Band, oversampling: int) -> Training:
    cp_len, taps = band.cp_len // oversampling, -(-band.taps // oversampling)
    skirts = max(0, min(_skirts(min(cp_len, band.tones), oversampling), band.tones - taps))
    chip_band = attrs.evolve(
        band, fft_len=band.fft_len // oversampling, cp_len=cp_len, taps=taps + skirts
    )

    def in_samples(advice: re.Match[str]) -> str:
        chips = int(advice[1]) - skirts
        return f"set taps to {chips * oversampling}" if chips > 0 else "set oversampling to 1"

    try:
        return build_training(design, chip_band)
    except ValueError as error:
        # A design advises in chips, and the link's taps are samples.
        advice = re.sub(r"set taps to (\d+)", in_samples, getattr(error, "problem", str(error)))
        advice += f" (the design counts in chips, and takes {band.taps} taps as {chip_band.taps})"
        if isinstance(error, SettingError):
            raise SettingError(error.key, advice) from None
        raise ValueError(advice) from None


def _keeps_to_its_tones(training: Training) -> bool:
    """True of OFDM symbols with a guard band."""
    edge = training.band.edge
    return edge < 0.5 and power_beyond(training, edge) < 1e-12


def _response(frequencies: FloatArray, rolloff: float) -> FloatArray:
    """Frequencies are in cycles a chip."""
    if rolloff == 0:
        return 1.0 * (np.abs(frequencies) < 0.5)
    return np.cos(np.pi / 2 * np.clip((np.abs(frequencies) - 0.5) / rolloff + 0.5, 0, 1))


def _interpolated(chips: ComplexArray, oversampling: int, rolloff: float) -> ComplexArray:
    """Cyclic, so a prefix still makes the channel a product."""
    spectra = np.tile(np.fft.fft(chips), oversampling)
    frequencies = np.fft.fftfreq(spectra.shape[-1], 1 / oversampling)
    return np.fft.ifft(spectra * _response(frequencies, rolloff))
