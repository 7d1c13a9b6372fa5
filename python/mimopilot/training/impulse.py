"""Impulses: Minn and Al-Dhahir's optimum under CFO and phase noise, and a Golay baseline."""

import numpy as np

from ..settings import settings
from .band import Band
from .base import Design, Training
from .bases import base_spectrum
from .placement import least_symbols, place
from .sizes import check_size, length_setting, symbols_setting
from .unitary import unitary_matrix


@settings
class Impulse(Design):
    """Antenna m sends one impulse at sample m·taps: Minn-PN (34). It has the highest PAR."""

    kind = "impulse"

    symbols: int | None = symbols_setting("the fewest that the antennas need")
    length: int | None = length_setting(
        "Send true impulses in blocks of this length, and not OFDM symbols on the used tones"
    )

    def build(self, band: Band) -> Training:
        filled = band.single_carrier(self.length) if self.length else band
        symbols = self.symbols or least_symbols(filled)
        check_size("symbols", symbols, band.antennas * filled.fft_len)
        pulse = np.fft.ifft(base_spectrum("flat", filled))
        if filled.is_full:
            pulse[1:] = 0
        blocks = place(filled, symbols, separate_users=False).blocks(pulse, unitary_matrix(symbols))
        design = self.replace(symbols=symbols)
        return Training(design=design, band=band, blocks=blocks, guard_len=band.cp_len)
