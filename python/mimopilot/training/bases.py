"""Values on the tones of one OFDM symbol: Chi's base sequences, or the user's own."""

from typing import Any

import attrs
import numpy as np

from ..arrays import ComplexArray, IntArray
from ..settings import SettingError, values
from .band import Band
from .golay_pairs import GOLAY_LENGTHS, binary_pair
from .phases import in_counting_order
from .sizes import nearest


def parse_base(value: Any) -> str | ComplexArray:
    if not values.is_list(value):
        return values.choice("chirp", "golay", "flat")(value)
    sequence = values.complex_array(value)
    if sequence.size != max(sequence.shape):
        raise ValueError(f"has shape {list(sequence.shape)}; give one list, a value for each tone")
    return sequence.reshape(-1)


def chirp(index: IntArray, length: int, root: int = 1) -> ComplexArray:
    """Chu's sequence, Chi (32)."""
    return np.exp(1j * np.pi * (root * index * (index + length % 2) % (2 * length)) / length)


def on_bins(given: ComplexArray, band: Band) -> ComplexArray:
    """[..., FFT bin] from values in FFT order, or on the used tones in order of frequency."""
    count = given.shape[-1]
    if count == band.fft_len:
        return given
    spectra = np.zeros((*given.shape[:-1], band.fft_len), complex)
    if count == band.tones:
        spectra[..., band.used_bins] = given
    elif count == band.tones + 1 and not band.is_full:
        spectra[..., band.frequencies[0] + np.arange(count)] = given
    else:
        used = f"{band.tones} in order of frequency ({band.tones + 1} with DC), or "
        raise ValueError(
            f"has {count} values for each symbol; give {'' if band.is_full else used}"
            f"{band.fft_len} in FFT order, or change the link's tones or fft_len"
        )
    return spectra


def comb_frequencies(band: Band, comb: int) -> IntArray:
    """The used subcarriers that are multiples of `comb`, ascending."""
    return band.frequencies[band.frequencies % comb == 0]


def base_spectrum(base: str | ComplexArray, band: Band, comb: int = 1) -> ComplexArray:
    """[FFT bin], zero on unused tones and between the teeth of the comb."""
    bins = in_counting_order(band, comb_frequencies(band, comb))
    spectrum = np.zeros(band.fft_len, complex)
    if not isinstance(base, str):
        spectrum[bins] = base if len(base) == len(bins) else on_bins(base, band)[bins]
    elif base == "flat":
        spectrum[bins] = 1
    elif base == "golay":
        spectrum[bins] = _golay(len(bins), band, comb)
    else:
        spectrum[bins] = chirp(bins // comb, len(bins))
    return spectrum


def _golay(count: int, band: Band, comb: int) -> ComplexArray:
    if count not in GOLAY_LENGTHS:
        raise ValueError(
            f"no binary Golay pair has length {count}; {_golay_advice(band, comb)}use base chirp"
        )
    if count % 2 == 0 and count // 2 in GOLAY_LENGTHS:
        # A pair side by side keeps its PAR of 3 dB with the empty DC tone between them.
        return binary_pair(count // 2).reshape(-1)
    return binary_pair(count)[0]


def _golay_advice(band: Band, comb: int) -> str:
    tones = [
        length * comb
        for length in GOLAY_LENGTHS
        if max(4, band.taps * comb) <= length * comb <= band.fft_len
        and len(comb_frequencies(attrs.evolve(band, tones=length * comb), comb)) == length
    ]
    return f"set the link's tones to {nearest(band.tones, tones)}, or " if tones else ""


def check_comb(band: Band, comb: int) -> None:
    """Refuse a comb that is not evenly spaced, or too sparse for the taps: Chi III-E."""
    if comb == 1:
        return
    divisors = [each for each in range(2, band.fft_len + 1) if band.fft_len % each == 0]
    usable = [1, *(each for each in divisors if len(comb_frequencies(band, each)) >= band.taps)]
    if comb not in divisors:
        raise SettingError("comb", f"{comb} does not divide fft_len; use {nearest(comb, usable)}")
    if comb not in usable:
        teeth = len(comb_frequencies(band, comb))
        fewer_taps = f", or set taps to {teeth}" if teeth else ""
        raise SettingError(
            "comb",
            f"{comb} leaves {teeth} tones, too few to resolve {band.taps} taps; use at most "
            f"{usable[-1]}{fewer_taps}",
        )
