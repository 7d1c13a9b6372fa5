"""Where each part of a link's frame lies, and how strong it is sent."""

import math
from typing import TYPE_CHECKING

import attrs
import numpy as np

from ..arrays import ComplexArray, IntArray
from ..settings import SettingError
from ..training import Training
from .coding import BITS_PER_TONE, coded_bits
from .pilots import ToneMap, tracking_pilots
from .sync_field import SyncField, preamble_field, training_field

if TYPE_CHECKING:
    from .link import Link

RMS = 0.2
"""Of all antennas together. Full scale is then 7 standard deviations of I or Q away."""
MAX_FRAME_SAMPLES = 1 << 26
"""Over all antennas of one end; a receiver holds a few copies of a frame."""


@attrs.frozen(kw_only=True, eq=False)
class FrameFormat:
    """Preamble, training, data symbols, postamble; sample indices count from the frame's start."""

    rms: float
    sync: SyncField
    training: Training
    """As sent."""
    tone_map: ToneMap
    symbols: int
    """The number of data symbols."""

    @property
    def preamble(self) -> ComplexArray:
        """[tx, sample] as sent."""
        return self.sync.preamble * self.rms

    @property
    def tone_amplitude(self) -> float:
        """RMS value of a used tone, summed over antennas, under a unitary transform."""
        return self.rms * math.sqrt(self.training.band.fft_len / self.tone_map.power)

    @property
    def own_blocks(self) -> int:
        """Training blocks that are not part of a data symbol."""
        return 0 if self.training.is_embedded else self.training.count

    @property
    def data_start(self) -> int:
        leading = self.own_blocks - self.training.trailing
        return self.sync.preamble.shape[1] + leading * self._block_step

    @property
    def training_starts(self) -> IntArray:
        """The first sample of each training block with its guard."""
        index = np.arange(self.training.count)
        after_data = index >= self.training.count - self.training.trailing
        return self.sync.preamble.shape[1] + index * self._block_step + after_data * self._data_len

    @property
    def training_centre(self) -> float:
        """The mean time of the training's energy: the instant that a channel estimate is of."""
        energy = np.sum(np.abs(self.training.blocks) ** 2, axis=0)
        guard = self.training.guard_len if self.training.band.guard == "cp" else 0
        times = self.training_starts[:, None] + guard + np.arange(self.training.block_len)
        return float(np.sum(energy * times) / energy.sum())

    @property
    def length(self) -> int:
        return self.data_start + self._data_len + self.training.trailing * self._block_step

    @property
    def power(self) -> float:
        """Mean power of a sample over the whole frame, summed over antennas; SNR refers to it."""
        band = self.training.band
        sent_len = band.fft_len + (band.cp_len if band.guard == "cp" else 0)
        blocks = self.training.waveform[:, : self.own_blocks * self._block_step]
        known = np.sum(np.abs(self.preamble) ** 2) + np.sum(np.abs(blocks) ** 2)
        return float(known + self.symbols * sent_len * self.rms**2) / self.length

    @property
    def _block_step(self) -> int:
        return self.training.block_len + self.training.guard_len

    @property
    def _data_len(self) -> int:
        return self.symbols * (self.training.band.fft_len + self.training.band.cp_len)


def data_symbols(link: "Link", data_tones: int) -> int:
    if link.payload_bytes == 0:
        return 0
    alamouti = link.space_time == "alamouti"
    streams = 1 if alamouti else min(link.user_antennas)
    bits_per_symbol = streams * data_tones * BITS_PER_TONE[link.modulation]
    symbols = math.ceil(coded_bits(link.payload_bytes, link.code_rate) / bits_per_symbol)
    return symbols + symbols % 2 if alamouti else symbols


def check_size(link: "Link", symbols: int, training_len: int = 0) -> None:
    length = symbols * (link.fft_len + link.cp_len) + training_len
    samples = length * max(link.rx_antennas, link.total_tx_antennas)
    if samples > MAX_FRAME_SAMPLES:
        raise SettingError(
            "payload_bytes",
            f"a frame would hold {samples} samples over all antennas, past the limit of "
            f"{MAX_FRAME_SAMPLES}; shorten the payload, or use more tones or a denser modulation",
        )


def lay_out(link: "Link", training: Training) -> FrameFormat:
    """The frame of a link, from its training at any scale."""
    symbols = data_symbols(link, link.tones - link.pilots)
    check_size(link, symbols, training.waveform.shape[1])
    band = training.band
    training = training.scaled(10 ** (training.design.power_db / 20) / math.sqrt(training.power))
    # A peaky training turns the whole frame down, and by as much for any number of antennas.
    peak = np.abs(training.blocks).max() * math.sqrt(band.antennas)
    rms = min(RMS, 0.99 / float(peak))
    return FrameFormat(
        rms=rms,
        sync=preamble_field(training) if link.preamble else training_field(training),
        training=training.scaled(rms),
        tone_map=tracking_pilots(band, link.pilots, symbols),
        symbols=symbols,
    )
