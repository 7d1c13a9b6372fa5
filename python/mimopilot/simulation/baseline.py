"""The known-channel baseline: a receiver that is told the truth, as no real one can be."""

import numpy as np

from ..arrays import ComplexArray
from ..link import Link
from ..signal_path import Frame, demodulate
from .measured import delay_response
from .truth import Truth

_LEAST_SINGULAR_VALUE = 1e-5


class KnownChannelReceiver:
    """Knows each frame's timing, CFO, taps and noise power."""

    def __init__(self, link: Link) -> None:
        self._link = link
        responses = delay_response(link.used_bins / link.fft_len, np.arange(link.taps))
        self._fit_taps = np.linalg.pinv(responses, _LEAST_SINGULAR_VALUE)

    def start(self, truth: Truth) -> int:
        """Puts the paths in the middle of the link's taps, as one between samples spreads."""
        spare = self._link.taps - truth.taps.shape[-1] - np.ptp(truth.delay)
        return truth.arrival + round(truth.delay.min()) - max(0, int(spare // 2))

    def demodulate(self, samples: ComplexArray, truth: Truth) -> Frame:
        """`samples` begin at `start(truth)`."""
        link, cfo = self._link, float(truth.cfo.mean())
        csi = truth.csi(link, self.start(truth))[..., link.used_bins]
        # One CFO is removed for all users; each has turned by the rest at the training's centre.
        turns = np.repeat(truth.cfo - cfo, link.user_antennas) * link.frame.training_centre
        cir = csi @ self._fit_taps * np.exp(2j * np.pi * turns / link.fft_len)[:, None]
        return demodulate(link, samples[:, : link.frame_len], cfo, cir, truth.noise)
