"""A `csi` stream as curves for a plot."""

import numpy as np
from gnuradio import gr

from ..arrays import ComplexArray, FloatArray
from ..link import Link

_MOST_CURVES = 10
"""As many as a Qt vector sink draws."""
_COPIES = 2
"""Given one vector at a time, the Qt vector sink of GNU Radio 3.10.5 draws no curve."""
_FLOOR = 1e-10


class csi_curves(gr.basic_block):
    """Gain in dB over frequency, lowest first: a vector of `fft_len` floats, twice for each frame.

    There is an output for each pair of antennas, in the order [rx, tx], up to ten.
    """

    def __init__(self, link: Link) -> None:
        pairs = link.rx_antennas * link.total_tx_antennas
        curves = [(np.float32, link.fft_len)] * min(pairs, _MOST_CURVES)
        super().__init__("csi_curves", [np.complex64], curves)
        self._pairs, self._frame_items = pairs, pairs * link.fft_len
        self.set_output_multiple(_COPIES)
        self.set_relative_rate(_COPIES, self._frame_items)
        self.set_tag_propagation_policy(gr.TPP_DONT)

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        return [self._frame_items]

    def general_work(self, inputs: list[ComplexArray], outputs: list[FloatArray]) -> int:
        csi = np.fft.fftshift(inputs[0][: self._frame_items].reshape(self._pairs, -1), axes=1)
        for output, curve in zip(outputs, csi, strict=False):
            output[:_COPIES] = 20 * np.log10(np.maximum(np.abs(curve), _FLOOR))
        self.consume_each(self._frame_items)
        return _COPIES
