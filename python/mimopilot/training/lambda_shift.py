"""Chi's Λ-shift design."""

import attrs

from ..arrays import ComplexArray
from ..settings import setting, settings, under, values
from .band import Band
from .base import Design, Training
from .bases import base_spectrum, check_comb, parse_base
from .placement import least_symbols, place
from .sizes import check_size, symbols_setting
from .unitary import parse_unitary, unitary_matrix

DEFAULT_SYMBOLS = 4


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
            base = base_spectrum(self.base, band, self.comb)
        placement = place(
            band, symbols, comb=self.comb, spacing=self.spacing, separate_users=self.separate_users
        )
        if self.shift == "advance":
            placement = attrs.evolve(placement, delays=-placement.delays)
        spectra = placement.spectra(base, unitary_matrix(symbols, self.unitary))
        return Training.from_symbols(self.replace(symbols=symbols), band, spectra)

    def _default_symbols(self, band: Band) -> int:
        if not isinstance(self.unitary, str):
            return len(self.unitary)
        symbols = max(DEFAULT_SYMBOLS, least_symbols(band, self.comb))
        return symbols + -symbols % 4 if self.unitary == "hadamard" else symbols
