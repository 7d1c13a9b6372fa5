"""The papers' error formulas as they stand, for comparing with them.

`predicted_nmse` gives the same quantities without the departures that each one names. These hold
for exact LS on a full band with a cyclic prefix, and form dense matrices.
"""

from collections.abc import Callable

import numpy as np

from ..arrays import FloatArray, IntArray
from ..training import Training
from .observation import Observation, observe


def _drift_term(
    observation: Observation, tap_powers: FloatArray, drift: Callable[[int], FloatArray]
) -> float:
    """Chi (41), (43), where `drift(tap)` is C_v, the correlation of the rotation less one."""
    columns = observation.matrix(np.arange(observation.band.taps))
    estimator = np.linalg.pinv(columns.reshape(len(columns), -1))
    projection = estimator.conj().T @ estimator
    return sum(
        power * np.vdot(columns[..., tap], (projection * drift(tap)) @ columns[..., tap]).real
        for tap, power in enumerate(tap_powers)
    )


def chi_cfo_term(training: Training, tap_powers: FloatArray, max_cfo: float) -> float:
    """Chi's t_fo, (41)–(44), summed over antennas, for offsets uniform within `max_cfo`.

    Right for one symbol. For more, its f(m) counts each symbol's length twice, and it takes
    f(n − m) for the time between two samples.
    """
    observation, fft_len = observe(training), training.block_len

    def sinc(rows: IntArray) -> FloatArray:
        times = rows + rows // fft_len * (fft_len + training.guard_len)
        return np.sinc(2 * times * max_cfo / fft_len)

    rows = np.arange(len(observation.times))
    drift = 1 - sinc(rows)[:, None] - sinc(rows) + sinc(np.abs(rows[:, None] - rows))
    return _drift_term(observation, tap_powers, lambda _: drift)


def chi_phase_noise_term(
    training: Training, tap_powers: FloatArray, tx_linewidth: float, rx_linewidth: float
) -> float:
    """Chi's t_pn, (49)–(54), summed over antennas; linewidths are two-sided, in spacings.

    It ignores the "edge effect": a sample of the prefix has the transmitter's phase noise of the
    sample that it copies, a symbol later.
    """
    observation, fft_len = observe(training), training.block_len
    received_at = observation.times

    def drift(tap: int) -> FloatArray:
        sent_at = np.roll(received_at.reshape(-1, fft_len), tap, axis=1).ravel()
        ends = ((tx_linewidth, sent_at), (rx_linewidth, received_at))
        mean = np.exp(-np.pi / fft_len * sum(width * times for width, times in ends))
        apart = sum(width * np.abs(times[:, None] - times) for width, times in ends)
        return 1 - mean[:, None] - mean + np.exp(-np.pi / fft_len * apart)

    return _drift_term(observation, tap_powers, drift)


def minn_excess_nmse(
    fft_len: int, antennas: int, tap_powers: FloatArray, cfo: float, step_variance: float
) -> float:
    """The second term of Minn-PN (35): the error of a tap of the design (34), less the noise."""
    times = np.arange(antennas * len(tap_powers))
    kept = np.exp(-times * step_variance / 2) * np.cos(2 * np.pi * times * cfo / fft_len)
    return float(2 * np.mean(np.tile(tap_powers, antennas) * (1 - kept)))


def golay_additions(length: int, antennas: int, taps: int) -> tuple[int, int]:
    """For each receive antenna, by the Golay paper's recursion (38) and by its direct (35)."""
    lags, stages = antennas // 2 * taps, length.bit_length() - 1
    return 8 * (stages - 1) * lags + 4 * (length - 2 * stages + 1), 2 * lags * (2 * length - 1)


def golay_multiplications(length: int, antennas: int, taps: int) -> tuple[int, int]:
    """Complex ones for each receive antenna, by its FFT estimator (44)–(47) and by (29)."""
    return length * (3 * (length.bit_length() - 1) + 4), 2 * length * antennas * taps
