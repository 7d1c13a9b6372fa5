"""What a receiver finds a frame by: our preamble, or a repeated symbol in the training."""

import functools
import math

import attrs
import numpy as np
import scipy.fft

from ..arrays import ComplexArray
from ..settings import SettingError
from ..training import Training
from .pseudorandom import phasors

_NEAR = 4
"""Samples. Through a channel's echoes, a repeat also shows at lags this far from its own."""


@attrs.frozen(kw_only=True, eq=False)
class Probe:
    """A stretch of the frame that sends `period` twice; see `sync_probe` in layout.h."""

    offset: int
    period: ComplexArray
    copies: int = 1


@attrs.frozen(kw_only=True, eq=False)
class SyncField:
    preamble: ComplexArray
    """[tx, sample] of unit total power; empty where the training serves."""
    probes: tuple[Probe, ...]
    """Empty where frames are found by their hopping pilots."""

    @property
    def period(self) -> int:
        return len(self.probes[0].period) if self.probes else 0

    @property
    def length(self) -> int:
        return max((probe.offset for probe in self.probes), default=0) + 2 * self.period


@functools.lru_cache(maxsize=16)
def _period(length: int, occupancy: float) -> ComplexArray:
    """Unit power, a flat spectrum over the band but for DC, and low peaks.

    Random phases, unlike a chirp's, cannot mistake a frequency offset for a delay.
    """
    frequencies = scipy.fft.fftfreq(length)
    occupied = (np.abs(frequencies) <= occupancy / 2) & (frequencies != 0)
    spectrum = phasors("preamble", length) * occupied
    for _ in range(20):
        samples = np.fft.ifft(spectrum)
        spectrum = np.exp(1j * np.angle(np.fft.fft(samples / np.abs(samples)))) * occupied
    return np.fft.ifft(spectrum) * length / np.sqrt(occupied.sum())


def _period_len(shortest: float, training: Training) -> int:
    """Fast to transform, and not near a distance at which the training's blocks may repeat."""
    step = training.block_len + training.guard_len
    # Blocks of a few samples would leave no length free.
    blocks = 0 if training.is_embedded or step < 4 * _NEAR else training.count
    distances = step * np.arange(1, blocks)
    length = 2 * scipy.fft.next_fast_len(math.ceil(shortest / 2), real=True)
    while np.any(np.abs(distances - length) <= _NEAR):
        length = 2 * scipy.fft.next_fast_len(length // 2 + 1, real=True)
    return length


def preamble_field(training: Training) -> SyncField:
    """A guard and two periods: 16 + 2·72 samples on a 64/16 link.

    The period is longer than a symbol, so that cyclic prefixes do not look like a preamble.
    Odd antennas send it half a period late, so that no channel cancels it.
    """
    band = training.band
    occupancy = band.tones / band.fft_len
    shortest = max(72, band.fft_len * 9 / 8, band.taps * 4.5, 56 / occupancy)
    length = _period_len(shortest, training)
    guard = max(16, band.taps)
    period = _period(length, occupancy)
    pair, late = np.divmod(np.arange(band.antennas)[:, None], 2)
    samples = period[(np.arange(-guard, 2 * length) - late * (length // 2)) % length]
    preamble = samples * np.exp(0.5j * np.pi * pair**2) / np.sqrt(band.antennas)
    if band.guard == "zp":
        # A zero-padded block has no prefix to absorb the echo of what came before it.
        preamble = np.pad(preamble, [(0, 0), (0, band.cp_len)])
    probe = Probe(offset=guard, period=period, copies=min(2, band.antennas))
    return SyncField(preamble=preamble, probes=(probe,))


def training_field(training: Training) -> SyncField:
    """The leading training blocks in which one antenna alone sends a symbol twice."""
    period = training.band.fft_len
    probes = []
    for index in range(training.count - training.trailing):
        block = training.blocks[:, index]
        active = block[np.any(block != 0, axis=1)]
        if len(active) != 1 or training.block_len < 2 * period or training.band.guard != "cp":
            continue
        first, second = active[0, :period], active[0, period : 2 * period]
        if np.allclose(first, second, atol=1e-3 * np.abs(first).max()):
            offset = index * (training.block_len + training.guard_len) + training.guard_len
            probes.append(Probe(offset=offset, period=first))
    if not probes:
        raise SettingError(
            "preamble",
            "without a preamble, frames are found by a training block in which one antenna "
            "repeats a symbol, and this training has none; set preamble to true, or use custom "
            "training with repeats: 2",
        )
    return SyncField(preamble=np.zeros((training.band.antennas, 0), complex), probes=tuple(probes))
