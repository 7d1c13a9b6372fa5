"""A `csi` stream as curves for a plot."""

import numpy as np
from gnuradio import gr

from ..arrays import ComplexArray, FloatArray
from ..link import Link

_MOST_CURVES = 10
"""As many as a Qt vector sink draws."""
_FLOOR = 1e-10


class csi_curves(gr.decim_block):
    """Gain in dB over frequency, lowest first: a vector of `fft_len` floats for each frame.

    There is an output for each pair of antennas, in the order [rx, tx], up to ten.
    """

    def __init__(self, link: Link) -> None:
        pairs = link.rx_antennas * link.total_tx_antennas
        curves = [(np.float32, link.fft_len)] * min(pairs, _MOST_CURVES)
        super().__init__("csi_curves", [np.complex64], curves, pairs * link.fft_len)
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self._shape = (-1, pairs, link.fft_len)

    def work(self, inputs: list[ComplexArray], outputs: list[FloatArray]) -> int:
        csi = np.fft.fftshift(inputs[0].reshape(self._shape), axes=-1)
        for pair, output in enumerate(outputs):
            output[:] = 20 * np.log10(np.maximum(np.abs(csi[:, pair]), _FLOOR))
        return len(csi)
