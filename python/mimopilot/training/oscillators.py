"""Carrier offset and phase noise, as the statistics of the rotation that they cause."""

import attrs
import numpy as np

from ..arrays import ComplexArray, FloatArray, IntArray


@attrs.frozen(kw_only=True)
class Oscillators:
    """One user's oscillator against the receiver's. Frequencies are in subcarrier spacings.

    They rotate a sample that is sent at time t − l and received at time t by
    d(t, l) = exp(j·(2π·v·t/fft_len + φ_rx(t) + φ_tx(t − l))). Every phase is zero at time 0.
    """

    cfo: float = 0
    cfo_spread: float = 0
    """v is uniform within this distance of `cfo`: Chi's α_max."""
    linewidth: float = 0
    """Two-sided 3 dB width of both ends' Wiener phase noise together; twice Minn's β."""
    rx_share: float = 1
    """The receiver's part of `linewidth`. Minn's model has all of it there."""

    @property
    def is_random(self) -> bool:
        return bool(self.cfo_spread or self.linewidth)

    def step_variance(self, fft_len: int) -> float:
        """Of the phase from one sample to the next: Minn's σ_p²."""
        return 2 * np.pi * self.linewidth / fft_len

    def mean(self, times: IntArray, delays: IntArray, fft_len: int) -> ComplexArray:
        """[time, delay] E d(t, l)."""
        time = times[:, None]
        steps = self.rx_share * np.abs(time) + (1 - self.rx_share) * np.abs(time - delays)
        return self._ramp(time, fft_len) * np.exp(-self.step_variance(fft_len) * steps / 2)

    def correlation(self, times: IntArray, fft_len: int) -> ComplexArray:
        """[time, time] E d(t, l)·d(u, l)*, which is the same for every delay l."""
        lags = times[:, None] - times
        return self._ramp(lags, fft_len) * np.exp(-self.step_variance(fft_len) * np.abs(lags) / 2)

    def _ramp(self, lags: FloatArray | IntArray, fft_len: int) -> ComplexArray:
        cycles = lags / fft_len
        return np.exp(2j * np.pi * self.cfo * cycles) * np.sinc(2 * self.cfo_spread * cycles)
