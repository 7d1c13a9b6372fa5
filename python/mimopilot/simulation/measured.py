"""Measured frequency responses, turned into taps that the channel replays."""

import hashlib
from functools import cached_property
from pathlib import Path

import numpy as np

from ..arrays import ComplexArray, FloatArray, IntArray
from ..link import Link
from ..link.link import MAX_FFT_LEN
from ..settings import SettingError

MAX_TAPS = 256
_OVERSAMPLING = 8
_RIDGE = 1e-3
"""Keeps the taps from growing large on the bins that were not measured."""


class MeasuredChannels:
    """Frequency responses [packet, rx, tx, FFT bin], zero on bins that were not measured."""

    def __init__(self, csi: ComplexArray, path: Path) -> None:
        if csi.ndim != 4 or not 16 <= csi.shape[-1] <= MAX_FFT_LEN:
            raise ValueError(
                f"holds an array of shape {list(csi.shape)}; measured channels are complex "
                f"[packet, rx, tx, FFT bin], with 16 to {MAX_FFT_LEN} bins"
            )
        if not csi.any():
            raise ValueError("holds only zeros; give at least one measured packet")
        self.csi = np.asarray(csi[csi.any(axis=(1, 2, 3))] / np.abs(csi).max(), np.complex64)
        self.path = path

    @cached_property
    def digest(self) -> str:
        """Equal for equal channels, wherever their file is."""
        values = repr(self.csi.shape).encode() + self.csi.tobytes()
        return hashlib.blake2b(values, digest_size=10).hexdigest()

    def to_dict(self) -> str:
        return str(self.path)

    def __repr__(self) -> str:
        return repr(str(self.path))

    def check(self, link: Link) -> None:
        _, rx, tx, _ = self.csi.shape
        if link.rx_antennas > rx or link.total_tx_antennas > tx:
            raise SettingError(
                "profile",
                f"{self.path} has {tx} transmit and {rx} receive antennas, and the link has "
                f"{link.total_tx_antennas} and {link.rx_antennas}; use a link with no more",
            )
        if not self.csi[:, : link.rx_antennas, : link.total_tx_antennas].any():
            raise SettingError(
                "profile", f"{self.path} is zero on the link's antennas; put live ones first"
            )

    def taps(self, link: Link) -> ComplexArray:
        """[packet, rx, tx, tap] of the first antennas, with unit mean power on the used bins."""
        self.check(link)
        taps = self._fitted[:, : link.rx_antennas, : link.total_tx_antennas]
        flat = taps.reshape(-1, taps.shape[-1])
        transform = delay_response(link.used_bins / link.fft_len, np.arange(taps.shape[-1]))
        power = np.sum((flat.T @ flat.conj()) * (transform @ transform.conj().T)).real
        return taps / np.sqrt(power / (len(flat) * link.tones))

    @cached_property
    def _fitted(self) -> ComplexArray:
        """Taps over a quarter of a symbol, with every packet's strongest path at the same one."""
        bins = self.csi.shape[-1]
        measured = self.csi.any(axis=(0, 1, 2))
        frequencies = np.fft.fftfreq(bins, 1.0)[measured]
        peaks = np.array([_peak_delay(packet) for packet in self.csi])
        aligned = self.csi[..., measured] * delay_response(frequencies, -peaks)[:, None, None]
        count = min(bins // 4, MAX_TAPS)
        # A path between samples also spreads to the taps before it.
        basis = delay_response(frequencies, np.arange(count) - count // 4)
        gram = basis @ basis.conj().T + _RIDGE * len(frequencies) * np.eye(count)
        return aligned @ np.linalg.solve(gram, basis).conj().T


def delay_response(frequencies: FloatArray, delays: FloatArray | IntArray) -> ComplexArray:
    """[delay, frequency], for delays in samples and frequencies in cycles a sample."""
    return np.exp(-2j * np.pi * np.outer(delays, frequencies))


def _peak_delay(csi: ComplexArray) -> float:
    """Where the delay profile of one packet's [rx, tx, bin] peaks, in samples."""
    size = _OVERSAMPLING * csi.shape[-1]
    profile = np.sum(np.abs(np.fft.ifft(np.fft.fftshift(csi, -1), size)) ** 2, axis=(0, 1))
    peak = int(profile.argmax())
    before, top, after = profile[[peak - 1, peak, (peak + 1) % size]]
    curvature = before - 2 * top + after
    return (peak + (0.5 * (before - after) / curvature if curvature else 0)) / _OVERSAMPLING
