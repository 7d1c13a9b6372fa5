"""What the Minn designs share: as few symbols as will do, since those bear CFO best."""

import math

import numpy as np

from ..arrays import ComplexArray
from ..settings import SettingError, settings
from .band import Band
from .base import Design, Training
from .placement import delay_slots, place
from .sizes import check_size, symbols_setting
from .unitary import unitary_matrix


@settings
class FewestSymbols(Design):
    """Antennas that do not fit into one symbol are told apart by a code over symbols."""

    symbols: int | None = symbols_setting("the fewest that tell the antennas apart")

    def symbol_count(self, band: Band, well: int, at_all: int) -> int:
        """For a symbol that tells `well` antennas apart well, and at most `at_all`."""
        if at_all < 1:
            raise ValueError(
                f"{band.tones} tones are too few for {self.kind} to resolve {band.taps} taps; "
                f"set taps to {min(band.tones, band.taps - 1)} or fewer, or use more tones"
            )
        symbols = self.symbols or math.ceil(band.antennas / max(1, min(well, at_all)))
        if symbols * at_all < band.antennas:
            raise SettingError(
                "symbols",
                f"{symbols} cannot resolve {band.taps} taps × {band.antennas} antennas; use at "
                f"least {math.ceil(band.antennas / at_all)}, or fewer taps",
            )
        check_size("symbols", symbols, band.antennas * band.fft_len)
        return symbols

    def shifted_symbol_count(self, band: Band) -> int:
        """For antennas that send one symbol with different cyclic delays."""
        return self.symbol_count(band, delay_slots(band), band.tones // band.taps)

    def shifted(self, band: Band, spectrum: ComplexArray, spacing: str = "auto") -> Training:
        """One symbol [FFT bin], delayed cyclically for each antenna as in Minn-PAR (12)."""
        symbols = self.shifted_symbol_count(band)
        placement = place(band, symbols, spacing=spacing)
        blocks = placement.blocks(np.fft.ifft(spectrum), unitary_matrix(symbols))
        design = self.replace(symbols=symbols)
        return Training(design=design, band=band, blocks=blocks, guard_len=band.cp_len)
