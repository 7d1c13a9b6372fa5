"""Phases that keep the peaks of a sum of equal tones low: Minn-PAR (23), (24)."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..arrays import ComplexArray, IntArray
from ..settings import setting, values
from .band import Band


def newman(length: int) -> ComplexArray:
    return np.exp(1j * np.pi * np.arange(length) ** 2 / length)


def schroeder(length: int) -> ComplexArray:
    index = np.arange(length)
    return np.exp(-1j * np.pi * index * (index + 1) / length)


_SEQUENCES: dict[str, Callable[[int], Any]] = {
    "newman": newman,
    "schroeder": schroeder,
    "flat": np.ones,
}


def phases_setting() -> Any:
    return setting(
        values.choice(*_SEQUENCES),
        "newman",
        doc="newman or schroeder for low peaks; flat to bear the most CFO",
    )


def in_counting_order(band: Band, frequencies: IntArray) -> IntArray:
    """The papers count a full band from DC; with a guard band we count from the lower edge."""
    return np.sort(frequencies % band.fft_len if band.is_full else frequencies)


def phased_tones(band: Band, frequencies: IntArray, phases: str) -> ComplexArray:
    """[FFT bin] the sequence named `phases` on `frequencies`, and zero elsewhere."""
    spectrum = np.zeros(band.fft_len, complex)
    spectrum[in_counting_order(band, frequencies)] = _SEQUENCES[phases](len(frequencies))
    return spectrum
