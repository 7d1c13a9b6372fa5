"""Ma's bounds (27)–(30) as they stand. Offsets are in radians a sample, as in the paper."""

import numpy as np
from numpy.typing import ArrayLike

from ..settings import under, values


def _positive(**given: float) -> None:
    for key, value in given.items():
        with under(key):
            values.number(1e-300)(value)


def cfo_bound(
    tone_powers: ArrayLike, noise_variance: float, *, fft_len: int, cp_len: int, blocks: int
) -> float:
    """(27). `tone_powers` is the diagonal of R_gg: the received power of each [rx, active tone].

    It takes the channel and every data symbol as known, so no real estimator comes near it.
    """
    _positive(noise_variance=noise_variance, fft_len=fft_len, blocks=blocks)
    times = np.arange(blocks)[:, None] * (fft_len + cp_len) + cp_len + np.arange(fft_len)
    sample_power = np.sum(tone_powers) / fft_len
    return float(noise_variance / (2 * sample_power * np.sum(times.astype(float) ** 2)))


def cfo_bound_for_many_blocks(
    snr: float, *, fft_len: int, cp_len: int, blocks: int, rx_antennas: int
) -> float:
    """(28). `snr` is linear: a tone's received power over the noise."""
    _positive(snr=snr, fft_len=fft_len, blocks=blocks, rx_antennas=rx_antennas)
    return 3 / (2 * snr * fft_len * (fft_len + cp_len) ** 2 * blocks**3 * rx_antennas)


def lmmse_error(tap_powers: ArrayLike, pilot_snr: float, *, pilots: int, pairs: int) -> float:
    """(29), summed over the independent taps of `pairs` antenna pairs.

    `pilot_snr` is |b|²/σ², and each transmit antenna sends `pilots` of them in all: M in the
    paper. Its factor N is left out, since our csi is the unscaled transform of the taps.
    """
    _positive(pilot_snr=pilot_snr, pilots=pilots, pairs=pairs)
    powers = np.asarray(tap_powers, float)
    return float(pairs * np.sum(powers / (1 + powers * pilots * pilot_snr)))


def ls_error(taps: int, pilot_snr: float, *, pilots: int, pairs: int) -> float:
    """(30), in the terms of `lmmse_error`."""
    _positive(taps=taps, pilot_snr=pilot_snr, pilots=pilots, pairs=pairs)
    return pairs * taps / (pilots * pilot_snr)
