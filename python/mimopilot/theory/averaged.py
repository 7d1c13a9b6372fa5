"""The same error as `closed_form.py`, averaged over seeded draws of the same model.

It serves where there is no closed form, as when each estimate's own common phase is removed, and
where the matrices would be too large. Those have so many unknowns that a few draws suffice.
"""

from collections.abc import Sequence

import numpy as np

from ..arrays import ComplexArray, FloatArray, IntArray
from ..training.oscillators import Oscillators
from .estimators import Estimator
from .observation import Observation, cyclic_transform

_SAMPLES = 1 << 21
_ITERATED_SAMPLES = 1 << 18


def draw_count(estimator: Estimator, most: int) -> int:
    observation = estimator.observation
    size = max(len(observation.times), observation.antennas * observation.window_len)
    size = max(size, observation.antennas * observation.band.fft_len)
    budget = _SAMPLES if estimator.is_small else _ITERATED_SAMPLES
    return max(2, min(budget // size, most))


def _gaussian(rng: np.random.Generator, *shape: int) -> ComplexArray:
    return rng.normal(scale=0.5**0.5, size=(*shape, 2)).view(complex)[..., 0]


def rayleigh_channels(
    rng: np.random.Generator, draws: int, observation: Observation, powers: FloatArray
) -> ComplexArray:
    """[draw, tx, tap], with exactly the mean power of each tap, and uncorrelated if they can be."""
    paths = np.flatnonzero(powers)
    gains = _gaussian(rng, draws, observation.antennas * len(paths))
    if gains.shape[1] <= draws:
        gains = np.linalg.qr(gains)[0]
    gains /= np.sqrt(np.mean(np.abs(gains) ** 2, axis=0))
    cir = np.zeros((draws, observation.antennas, max(len(powers), observation.band.taps)), complex)
    cir[..., paths] = gains.reshape(draws, -1, len(paths)) * np.sqrt(powers[paths])
    return cir


def _wiener(rng: np.random.Generator, draws: int, times: IntArray, variance: float) -> FloatArray:
    """[draw, *times.shape] phases that are zero at time 0."""
    knots = np.union1d(times, [0])
    steps = rng.normal(size=(draws, len(knots))) * np.sqrt(
        variance * np.diff(knots, prepend=knots[0])
    )
    walk = np.cumsum(steps, axis=1)
    return (walk - walk[:, knots == 0])[:, np.searchsorted(knots, times)]


def _rotation_error(
    rng: np.random.Generator, observation: Observation, cir: ComplexArray, user: Oscillators
) -> ComplexArray:
    """[draw, row] what a user's oscillators add to S·h."""
    times, fft_len, draws = observation.times, observation.band.fft_len, len(cir)
    variance = user.step_variance(fft_len)
    received = still = observation.convolve(cir)
    if variance and user.rx_share < 1:
        paths = np.flatnonzero(cir.any(axis=(0, 1)))
        sent_at = np.unique(
            observation.starts[:, None] + np.arange(-paths[-1], observation.window_len)
        )
        phasors = np.exp(1j * _wiener(rng, draws, sent_at, variance * (1 - user.rx_share)))
        received = np.zeros_like(still)
        for delay in paths:
            echo = cir[..., delay] @ observation.matrix(delay[None])[..., 0].T
            received += echo * phasors[:, np.searchsorted(sent_at, times - delay)]
    strata = rng.permutation((2 * np.arange(draws) + 1) / draws - 1)
    phase = 2 * np.pi * np.outer(user.cfo + user.cfo_spread * strata, times / fft_len)
    if variance:
        phase += _wiener(rng, draws, times, variance * user.rx_share)
    return received * np.exp(1j * phase) - still


def averaged_nmse(
    estimator: Estimator,
    noise_variance: float,
    powers: FloatArray,
    users: Sequence[Oscillators],
    common_phase: bool,
    most_draws: int,
) -> float:
    """For Rayleigh taps with mean `powers` that sum to one."""
    observation, band = estimator.observation, estimator.observation.band
    rng = np.random.default_rng(0)
    cir = rayleigh_channels(rng, draw_count(estimator, most_draws), observation, powers)
    disturbance = np.sqrt(noise_variance) * _gaussian(rng, len(cir), len(observation.times))
    for antennas, user in zip(band.user_slices, users, strict=True):
        if user.cfo or user.is_random:
            own = np.zeros_like(cir)
            own[:, antennas] = cir[:, antennas]
            disturbance += _rotation_error(rng, observation, own, user)
    error = cyclic_transform(estimator.error(cir, disturbance), band.fft_len)[..., band.used_bins]
    if not common_phase:
        csi = cyclic_transform(cir, band.fft_len)[..., band.used_bins]
        for antennas in band.user_slices:
            true, estimate = csi[:, antennas], csi[:, antennas] + error[:, antennas]
            phase = np.angle(np.sum(true.conj() * estimate, axis=(1, 2), keepdims=True))
            error[:, antennas] = estimate * np.exp(-1j * phase) - true
    return float(np.mean(np.abs(error) ** 2))
