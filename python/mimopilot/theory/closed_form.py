"""The mean squared error of any linear estimator under noise, carrier offset and phase noise.

With K = (SᴴS + Λ)⁻¹Sᴴ, a tap of power c whose column of S is s adds c·E‖K·(d∘s) − e‖², where d
is the oscillators' rotation and e the tap's unit vector; noise adds σ²·tr(K·Kᴴ). This holds
Golay (14), Minn-PAR (5), Minn-PN (16) and (35), and Chi (39)–(44) and (49)–(54) as special cases.
Norms are those of the frequency response on the used bins.
"""

from collections.abc import Sequence

import numpy as np

from ..arrays import ComplexArray, FloatArray, IntArray
from ..training.least_squares import tone_weights
from ..training.oscillators import Oscillators
from .estimators import MAX_INVERTED, Estimator

_MAX_MATRIX = 1 << 21


def is_affordable(estimator: Estimator, powers: FloatArray, users: Sequence[Oscillators]) -> bool:
    """Whether the matrices of `closed_form_nmse` stay small."""
    observation = estimator.observation
    columns = observation.antennas * len(np.union1d(estimator.delays, np.flatnonzero(powers)))
    rows = len(observation.times)
    if any(user.is_random for user in users):
        largest = rows * max(rows, columns)
    else:
        largest = rows * columns if any(user.cfo for user in users) else 0
    return columns <= MAX_INVERTED and largest <= _MAX_MATRIX


def closed_form_nmse(
    estimator: Estimator, noise_variance: float, powers: FloatArray, users: Sequence[Oscillators]
) -> float:
    """For independent taps with mean `powers` that sum to one."""
    observation, delays = estimator.observation, estimator.delays
    paths = np.flatnonzero(powers)
    inverse = estimator.inverse
    weighted_inverse = _weighted(estimator, delays, inverse)
    gain = inverse @ observation.gram(delays, delays)
    error = noise_variance * np.vdot(weighted_inverse, gain).real

    mean_response = inverse @ observation.gram(delays, paths)
    if any(user.cfo or user.is_random for user in users):
        mean_response, scatter = _rotated(estimator, powers, users)
        error += scatter

    both = np.union1d(delays, paths)
    antennas = np.arange(observation.antennas)[:, None]
    bias = np.zeros((len(antennas), len(both), len(antennas), len(paths)), complex)
    bias[:, np.searchsorted(both, delays)] = mean_response.reshape(
        len(antennas), len(delays), *bias.shape[2:]
    )
    bias[antennas, np.searchsorted(both, paths), antennas, np.arange(len(paths))] -= 1
    bias = (bias * np.sqrt(powers[paths])).reshape(len(antennas) * len(both), -1)
    error += np.vdot(bias, _weighted(estimator, both, bias)).real
    return float(error) / observation.antennas


def _weighted(estimator: Estimator, delays: IntArray, columns: ComplexArray) -> ComplexArray:
    """W·columns, where eᴴ·W·e is the mean power on the used bins of taps e [tx, delay]."""
    observation = estimator.observation
    by_antenna = columns.reshape(observation.antennas, len(delays), columns.shape[1])
    return (tone_weights(observation.band, delays) @ by_antenna).reshape(columns.shape)


def _rotated(
    estimator: Estimator, powers: FloatArray, users: Sequence[Oscillators]
) -> tuple[ComplexArray, float]:
    """E K·(d∘s) for each tap of the channel, and the error from the scatter about those means."""
    observation, delays = estimator.observation, estimator.delays
    times, fft_len = observation.times, observation.band.fft_len
    paths = np.flatnonzero(powers)
    matrix = estimator.inverse @ observation.matrix(delays).reshape(len(times), -1).conj().T
    weighted = _weighted(estimator, delays, matrix)
    sent = observation.matrix(paths)
    responses, scatter = [], 0.0
    for antennas, user in zip(observation.band.user_slices, users, strict=True):
        mean = sent[:, antennas] * user.mean(times, paths, fft_len)[:, None]
        responses.append(matrix @ mean.reshape(len(times), -1))
        if user.is_random:
            still, turned = (
                (columns * np.sqrt(powers[paths])).reshape(len(times), -1)
                for columns in (sent[:, antennas], mean)
            )
            moment = still @ still.conj().T * user.correlation(times, fft_len)
            scatter += np.vdot(weighted, matrix @ (moment - turned @ turned.conj().T)).real
    return np.hstack(responses), scatter
