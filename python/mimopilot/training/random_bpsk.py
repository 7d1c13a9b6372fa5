"""Chi's baseline, which meets no optimality condition."""

import numpy as np

from ..settings import setting, settings, values
from .band import Band
from .base import Design, Training
from .placement import default_symbols
from .sizes import check_size, symbols_setting


@settings
class RandomBpsk(Design):
    """Independent random signs on every antenna, symbol and tone."""

    kind = "random"

    symbols: int | None = symbols_setting("4, or more if the antennas need them")
    seed: int = setting(values.integer(0, 2**32 - 1), 0, doc="Chooses the signs")

    def build(self, band: Band) -> Training:
        symbols = self.symbols or default_symbols(band)
        check_size("symbols", symbols, band.antennas * band.fft_len)
        # Unlike a Generator's, this stream is the same in every NumPy, and so at both ends.
        draws = np.random.RandomState(self.seed).random_sample((band.antennas, symbols, band.tones))
        spectra = np.zeros((band.antennas, symbols, band.fft_len), complex)
        spectra[..., band.used_bins] = np.where(draws < 0.5, -1, 1)
        return Training.from_symbols(self.replace(symbols=symbols), band, spectra)
