"""Chi's Λ-shift design."""

import numpy as np

from ..settings import setting, settings, values
from .band import Band
from .base import Design, Training


@settings
class LambdaShift(Design):
    """One base sequence, delayed cyclically and coded over symbols: Chi (13), (14), (22)."""

    kind = "lambda_shift"

    symbols: int | None = setting(
        values.optional(values.integer(1, 1024)), None, doc="Number of OFDM symbols"
    )

    def build(self, band: Band) -> Training:
        symbols = self.symbols or max(4, band.antennas)
        shift, code = np.divmod(np.arange(band.antennas), symbols)
        frequencies = band.frequencies
        base = np.exp(1j * np.pi * frequencies**2 / band.tones)
        delay = np.exp(-2j * np.pi * np.outer(shift * band.taps, frequencies) / band.fft_len)
        codes = np.exp(2j * np.pi * np.outer(code, np.arange(symbols)) / symbols)
        spectra = np.zeros((band.antennas, symbols, band.fft_len), complex)
        spectra[..., band.used_bins] = codes[:, :, None] * (base * delay)[:, None]
        return Training.from_symbols(self.replace(symbols=symbols), band, spectra)
