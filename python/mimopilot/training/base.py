"""A training design's options, and the samples that it yields."""

from functools import cached_property
from typing import Any, ClassVar, Self

import attrs
import numpy as np

from ..arrays import ComplexArray
from ..settings import Settings, setting, settings, values
from .band import Band


@settings
class Design(Settings):
    """The options of one kind of training. Subclass it, and pass the class to `register`."""

    kind: ClassVar[str]
    is_shaped: ClassVar[bool] = True
    """Whether an oversampled link builds it at the chip rate and shapes it, or else as sent."""

    power_db: float = setting(
        values.number(-20, 20, "dB"), 0, doc="Mean power of the training over that of the data"
    )

    def build(self, band: Band) -> "Training":
        """The training, at any scale.

        Its `design` has every option that was left to a default filled in. Raises SettingError
        with the nearest settings that work if the design cannot exist in `band`.
        """
        raise NotImplementedError

    @property
    def gains_rank_with_symbols(self) -> bool:
        """Whether more `symbols` are worth trying when the channel is not resolved."""
        return "symbols" in self.docs()

    def to_dict(self) -> dict[str, Any]:
        return {"kind": self.kind} | super().to_dict()


@attrs.frozen(kw_only=True, eq=False, slots=False, repr=False)
class Training:
    """Known blocks of equal length, each sent with a guard of the band's type."""

    design: Design
    band: Band
    blocks: ComplexArray
    """[tx, block, sample] in the time domain, without guards."""
    guard_len: int
    trailing: int = 0
    """How many of the blocks, the last ones, follow the data as a postamble."""
    tone_share: float = 1
    """The part of the used tones that it takes. Data is sent on the rest, in the same symbols."""

    @classmethod
    def from_symbols(cls, design: Design, band: Band, spectra: ComplexArray) -> Self:
        """OFDM symbols from their spectra [tx, symbol, FFT bin]."""
        blocks = np.fft.ifft(spectra, norm="ortho")
        return cls(design=design, band=band, blocks=blocks, guard_len=band.cp_len)

    @property
    def kind(self) -> str:
        return self.design.kind

    @property
    def is_embedded(self) -> bool:
        """Whether the blocks are the pilots of data symbols, and take no time of their own."""
        return self.tone_share < 1

    @property
    def count(self) -> int:
        return self.blocks.shape[1]

    @property
    def block_len(self) -> int:
        return self.blocks.shape[2]

    @property
    def power(self) -> float:
        """Mean power of a block's sample, summed over antennas."""
        return float(np.mean(np.abs(self.blocks) ** 2) * len(self.blocks)) if self.count else 0.0

    @cached_property
    def waveform(self) -> ComplexArray:
        """[tx, sample]: the blocks with their guards, back to back."""
        if self.band.guard == "zp":
            guarded = np.pad(self.blocks, [(0, 0), (0, 0), (0, self.guard_len)])
        else:
            guarded = self.blocks[..., np.arange(-self.guard_len, self.block_len) % self.block_len]
        waveform = guarded.reshape(len(self.blocks), -1).astype(np.complex64)
        waveform.flags.writeable = False
        return waveform

    def spectra(self, blocks: ComplexArray) -> ComplexArray:
        """[..., bin] of [..., sample], by the unitary transform in which the channel multiplies."""
        padding = self.guard_len if self.band.guard == "zp" else 0
        return np.fft.fft(blocks, self.block_len + padding, norm="ortho")

    def scaled(self, factor: float) -> Self:
        blocks = self.blocks * factor
        blocks.flags.writeable = False
        return attrs.evolve(self, blocks=blocks)

    def to_dict(self) -> dict[str, Any]:
        return self.design.to_dict()

    def __repr__(self) -> str:
        return repr(self.design)
