"""The user's own training, or that of another testbed."""

import numpy as np

from ..arrays import ComplexArray
from ..settings import SettingError, setting, settings, under, values
from .band import Band
from .base import Design, Training
from .bases import on_bins
from .sizes import MAX_BLOCK_LEN, check_size, symbols_setting
from .unitary import unit_peak


@settings
class Custom(Design):
    """Your own samples or tones. Antennas take turns to send a single list."""

    kind = "custom"

    samples: ComplexArray | None = setting(
        values.optional(values.complex_array),
        None,
        doc="Time samples without guards: [tx, block, sample], [tx, sample] or [sample]",
    )
    tones: ComplexArray | None = setting(
        values.optional(values.complex_array),
        None,
        doc="[tx, symbol, tone], [tx, tone] or [tone]: the used tones in order of frequency, "
        "or fft_len values in FFT order",
    )
    symbols: int | None = symbols_setting("those given; a multiple sends them again")
    repeats: int = setting(
        values.integer(1, 1024), 1, doc="Copies of each symbol that share one guard"
    )
    guard_len: int | None = setting(
        values.optional(values.integer(0, MAX_BLOCK_LEN)),
        None,
        doc="Guard of each block in samples; by default the link's cp_len",
    )

    @property
    def gains_rank_with_symbols(self) -> bool:
        return False

    def _complete(self) -> None:
        if self.samples is None and self.tones is None:
            raise SettingError("samples", "is missing; custom training needs samples or tones")
        if self.samples is not None and self.tones is not None:
            raise SettingError("samples", "cannot be given beside tones; set one of them to null")

    def build(self, band: Band) -> Training:
        blocks = self._given_blocks(band)
        antennas, given, length = blocks.shape
        symbols = self.symbols or given
        guard_len = band.cp_len if self.guard_len is None else self.guard_len
        if symbols % given:
            raise SettingError(
                "symbols", f"{symbols} is no multiple of the {given} given; use {given}, or omit it"
            )
        if guard_len < min(band.taps - 1, band.cp_len):
            raise SettingError(
                "guard_len",
                f"{guard_len} does not cover {band.taps} taps; use at least {band.taps - 1}, or "
                f"set taps to {guard_len + 1}",
            )
        if length * self.repeats > MAX_BLOCK_LEN:
            raise SettingError(
                "repeats" if length <= MAX_BLOCK_LEN else "samples",
                f"a block of {self.repeats} × {length} samples is past the limit of "
                f"{MAX_BLOCK_LEN}; send it as several shorter blocks",
            )
        check_size("symbols", symbols, antennas * (length * self.repeats + guard_len))
        blocks = np.tile(blocks, (1, symbols // given, self.repeats))
        design = self.replace(symbols=symbols, guard_len=guard_len)
        return Training(design=design, band=band, blocks=blocks, guard_len=guard_len)

    def _given_blocks(self, band: Band) -> ComplexArray:
        if self.samples is not None:
            with under("samples"):
                return _by_antenna(self.samples, band.antennas)
        assert self.tones is not None
        with under("tones"):
            tones = _by_antenna(self.tones, band.antennas)
        check_size("symbols", tones.shape[1], band.antennas * band.fft_len)
        with under("tones"):
            return np.fft.ifft(on_bins(tones, band), norm="ortho")


def _by_antenna(given: ComplexArray, antennas: int) -> ComplexArray:
    """[tx, block, value] from any of the forms that `Custom` takes."""
    array = unit_peak(given)
    if array.size == max(array.shape):
        check_size("length", array.size, antennas**2)
        return np.eye(antennas)[:, :, None] * array.reshape(-1)
    if array.ndim == 2 and antennas == 1:
        return array[None]
    if array.ndim == 2 and antennas in array.shape:
        # Tables and MATLAB files often hold a column for each antenna.
        return (array if len(array) == antennas else array.T)[:, None]
    if array.ndim == 3 and len(array) == antennas:
        return array
    raise ValueError(
        f"has shape {list(given.shape)}, but the link has {antennas} tx_antennas; give "
        f"[{antennas}, block, value], [{antennas}, value] or one list, or change tx_antennas"
    )
