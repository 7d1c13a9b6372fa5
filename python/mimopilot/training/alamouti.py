"""Chi's Alamouti design."""

import math

import attrs
import numpy as np

from ..arrays import ComplexArray
from ..settings import SettingError, setting, settings, under, values
from .band import Band
from .base import Design, Training
from .bases import base_spectrum, parse_base
from .placement import least_symbols, place
from .sizes import check_size, symbols_setting
from .unitary import unit_peak, unitary_matrix


@settings
class Alamouti(Design):
    """Each pair of antennas sends two shifted bases through the Alamouti code: Chi (27)–(29)."""

    kind = "alamouti"

    symbols: int | None = symbols_setting("2, or more pairs if the antennas need them")
    base: str | ComplexArray = setting(
        parse_base, "chirp", doc="X: chirp, golay, flat, or a value for each tone"
    )
    second: str | ComplexArray | None = setting(
        values.optional(parse_base), None, doc="Z, in the same forms; by default the same as X"
    )

    def build(self, band: Band) -> Training:
        pairs = math.ceil(band.antennas / 2)
        owners = (1,) * pairs if len(band.user_antennas) > 1 else (pairs,)
        pair_band = attrs.evolve(band, user_antennas=owners)
        symbols = self.symbols or 2 * least_symbols(pair_band)
        if symbols % 2:
            raise SettingError(
                "symbols", f"{symbols} is odd, and the code spans two; use {symbols + 1}"
            )
        check_size("symbols", symbols, band.antennas * band.fft_len)
        placement, code = place(pair_band, symbols // 2), unitary_matrix(symbols // 2)
        x, z = (np.fft.fft(placement.blocks(np.fft.ifft(base), code)) for base in self._bases(band))
        # [antenna of the pair, symbol of the code, pair, code word, bin]
        coded = np.array([[x, z], [z.conj(), -x.conj()]])
        spectra = coded.transpose(2, 0, 3, 1, 4).reshape(2 * pairs, symbols, band.fft_len)
        return Training.from_symbols(self.replace(symbols=symbols), band, spectra[: band.antennas])

    def _bases(self, band: Band) -> ComplexArray:
        """[2, bin]: X and Z, with the ratio of powers that (27) depends on."""
        with under("base"):
            x = base_spectrum(self.base, band)
        with under("second"):
            z = x if self.second is None else base_spectrum(self.second, band)
        return unit_peak(np.array([x, z]))
