"""Chi's Λ-shift design."""

import attrs
import numpy as np

from ..arrays import ComplexArray
from ..settings import setting, settings, under, values
from .band import Band
from .base import Design, Training
from .bases import base_spectrum, check_comb, parse_base
from .placement import default_symbols, place
from .sizes import check_size, symbols_setting
from .unitary import parse_unitary, unit_peak, unitary_matrix


@settings
class LambdaShift(Design):
    """One base sequence, delayed cyclically and coded over symbols: Chi (13), (14), (22)."""

    kind = "lambda_shift"

    symbols: int | None = symbols_setting("4, or more if the antennas need them")
    base: str | ComplexArray = setting(
        parse_base, "chirp", doc="chirp, golay, flat, or a value for each tone"
    )
    comb: int = setting(values.integer(1, 8192), 1, doc="Send only every comb-th tone")
    unitary: str | ComplexArray = setting(
        parse_unitary,
        "auto",
        doc="The code over symbols: hadamard, dft, identity or a matrix; auto prefers hadamard",
    )
    spacing: str = setting(
        values.choice("auto", "taps", "spread"),
        "auto",
        doc="Shifts `taps` apart as in the paper, or spread out; auto spreads with a guard band",
    )
    shift: str = setting(
        values.choice("delay", "advance"), "delay", doc="delay, or advance as the paper prints it"
    )
    separate_users: bool = setting(
        values.boolean, True, doc="Give each user shifts of its own, which bears their CFOs better"
    )

    def build(self, band: Band) -> Training:
        check_comb(band, self.comb)
        symbols = self.symbols or self._default_symbols(band)
        check_size("symbols", symbols, band.antennas * band.fft_len)
        with under("base"):
            base = unit_peak(base_spectrum(self.base, band, self.comb))
        placement = place(
            band, symbols, comb=self.comb, spacing=self.spacing, separate_users=self.separate_users
        )
        if self.shift == "advance":
            placement = attrs.evolve(placement, delays=-placement.delays)
        blocks = placement.blocks(np.fft.ifft(base), unitary_matrix(symbols, self.unitary))
        design = self.replace(symbols=symbols)
        return Training(design=design, band=band, blocks=blocks, guard_len=band.cp_len)

    def _default_symbols(self, band: Band) -> int:
        if not isinstance(self.unitary, str):
            return len(self.unitary)
        symbols = default_symbols(band, self.comb)
        return symbols + -symbols % 4 if self.unitary == "hadamard" else symbols
