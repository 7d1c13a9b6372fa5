"""What the simulated channel did to one frame."""

from functools import lru_cache

import attrs
import numpy as np

from ..arrays import ComplexArray, FloatArray
from ..link import Link
from .measured import delay_response


@lru_cache(maxsize=4)
def _tap_responses(fft_len: int, taps: int) -> ComplexArray:
    return delay_response(np.fft.fftfreq(fft_len, 1.0), np.arange(taps))


@attrs.frozen(kw_only=True, eq=False)
class Truth:
    """The channel at the centre of a frame's training. For each user, before noise:

    samples[rx, arrival + n]
        = exp(j·phase + 2πj·cfo·n/fft_len) · Σ_tx Σ_l taps[rx, tx, l] · sent[tx, n − l − delay]
    """

    frame: int
    arrival: int
    noise: float
    """Power per sample, as a mean over antennas."""
    taps: ComplexArray
    """[rx, tx, tap]"""
    cfo: FloatArray
    """[user] in subcarrier spacings."""
    phase: FloatArray
    """[user] in radians, with the phase noise."""
    delay: FloatArray
    """[user] in samples, with the drift of the clock."""

    def csi(self, link: Link, start: int | None = None) -> ComplexArray:
        """[rx, tx, FFT bin]: a perfect `Frame.csi` of a receiver that puts the frame at `start`.

        It holds the delay and the phase, and is not zero on unused bins.
        """
        early = 0 if start is None else self.arrival - start
        phase = self.phase - 2 * np.pi * self.cfo * early / link.fft_len
        ramps = delay_response(np.fft.fftfreq(link.fft_len, 1.0), self.delay + early)
        factors = np.repeat(ramps * np.exp(1j * phase)[:, None], link.user_antennas, axis=0)
        return self.taps @ _tap_responses(link.fft_len, self.taps.shape[-1]) * factors
