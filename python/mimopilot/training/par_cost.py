"""The LS channel error of a base symbol, with its gradient: what the PAR designs minimise.

A base is its values on the used tones, at unit mean power in time. Gradients are with respect to
its conjugate. `theory` predicts the same error for any training, and tests hold the two equal.
"""

from collections.abc import Callable

import attrs
import numpy as np

from ..arrays import ComplexArray, FloatArray
from .band import Band
from .least_squares import LS_LOADING, tone_weights
from .oscillators import Oscillators
from .placement import place
from .profiles import Profile, tap_powers
from .unitary import unitary_matrix

Cost = Callable[[ComplexArray], tuple[float, ComplexArray]]

_MAX_EXACT_WORK = 1 << 23
_LEAST_LEVEL = 0.02


@attrs.frozen(kw_only=True)
class ParProblem:
    """All that a PAR-constrained base symbol depends on, but for the limit."""

    band: Band
    symbols: int
    oscillators: Oscillators
    noise_variance: float
    """Over the training's mean power, summed over antennas."""
    profile: Profile

    @property
    def window_len(self) -> int:
        return self.band.fft_len + (self.band.cp_len if self.band.guard == "zp" else 0)

    @property
    def times(self) -> np.ndarray:
        """[symbol, sample]."""
        step = self.band.fft_len + self.band.cp_len
        return step * np.arange(self.symbols)[:, None] + np.arange(self.window_len)

    @property
    def powers(self) -> FloatArray:
        """[tap] of the profile, as far as the link estimates it."""
        powers = tap_powers(self.profile)[: self.band.taps]
        return np.pad(powers, (0, self.band.taps - len(powers))) / (powers.sum() or 1)

    @property
    def exact_work(self) -> int:
        """Multiplications in the largest product of the exact cost; 0 where it is not used."""
        work = self.times.size**2 * self.band.antennas * self.band.taps
        return work if work <= _MAX_EXACT_WORK else 0

    def cost(self) -> Cost:
        return exact_cost(self) if self.exact_work else approximate_cost(self)


def base_on_bins(band: Band, base: ComplexArray) -> ComplexArray:
    """[FFT bin]."""
    spectrum = np.zeros(band.fft_len, complex)
    spectrum[band.used_bins] = base
    return spectrum


def exact_cost(problem: ParProblem) -> Cost:
    """Minn-PAR (5) and Minn-PN (16) on the used tones, as tr W·(K·Y·Kᴴ − 2·K·Z + C).

    K is the estimator, Y = E r·rᴴ and Z = E r·hᴴ.
    """
    band, window = problem.band, problem.window_len
    times, delays = problem.times.ravel(), np.arange(band.taps)
    impulse = np.fft.ifft(np.full(band.fft_len, band.antennas**-0.5))
    pattern = np.fft.fft(
        place(band, problem.symbols).blocks(impulse, unitary_matrix(problem.symbols))
    )
    weights = np.kron(np.eye(band.antennas), tone_weights(band, delays)) / band.antennas
    powers = np.tile(problem.powers, band.antennas)
    loading = LS_LOADING * problem.symbols * band.fft_len / band.antennas * np.eye(len(powers))
    mean = np.tile(problem.oscillators.mean(times, delays, band.fft_len), band.antennas) * powers
    correlation = problem.oscillators.correlation(times, band.fft_len)
    samples = np.arange(window)[:, None]
    earlier, later = (samples - delays) % window, (samples[: band.fft_len] + delays) % window

    def cost(base: ComplexArray) -> tuple[float, ComplexArray]:
        spectrum = base_on_bins(band, base)
        windows = np.zeros((*pattern.shape[:2], window), complex)
        windows[..., : band.fft_len] = np.fft.ifft(pattern * spectrum, norm="ortho")
        s = windows[..., earlier].transpose(1, 2, 0, 3).reshape(len(times), -1)
        inverse = np.linalg.inv(s.conj().T @ s + loading)
        k = inverse @ s.conj().T
        wk, z = weights @ k, mean * s
        ky = k @ ((s * powers) @ s.conj().T * correlation) + problem.noise_variance * k
        value = np.vdot(wk, ky).real - 2 * np.sum(wk.T * z).real + 1

        by_k = (weights @ (ky - z.conj().T)).conj().T
        by_s = (by_k - s @ (k @ by_k)) @ inverse - k.conj().T @ (k @ by_k).conj().T
        by_s += (k.conj().T @ wk * correlation.conj()) @ (s * powers) - (mean * wk.T).conj()
        by_column = by_s.reshape(problem.symbols, window, band.antennas, -1).transpose(2, 0, 1, 3)
        by_spectra = np.fft.fft(by_column[:, :, later, delays].sum(axis=-1), norm="ortho")
        return float(value), np.sum(pattern.conj() * by_spectra, axis=(0, 1))[band.used_bins]

    return cost


def approximate_cost(problem: ParProblem) -> Cost:
    """For large links, by FFTs alone.

    Drift is charged with all that it disturbs, an upper bound. Noise is charged with the inverse
    of the spectrum, smoothed as the taps see it, which is right to second order in its ripple.
    """
    band, placement = problem.band, place(problem.band, problem.symbols)
    times = problem.times[:, : band.fft_len]
    mean = problem.oscillators.mean(times.ravel(), np.zeros(1, int), band.fft_len)
    drift = np.mean(2 - 2 * mean.real.reshape(times.shape), axis=0)
    arrivals, overlap = np.zeros(band.fft_len), np.zeros(band.fft_len)
    for column in np.unique(placement.columns):
        taken = np.zeros(band.fft_len)
        for delay in placement.delays[placement.columns == column]:
            taps = (delay + np.arange(band.taps)) % band.fft_len
            arrivals[taps] += problem.powers / band.antennas
            taken[taps] = 1
        overlap += _correlated(taken, taken)
    by_sample = _correlated(drift, arrivals) / band.fft_len
    lag_window = np.sqrt(np.maximum(overlap / overlap[0], 0))
    occupancy = band.tones / band.fft_len
    # Next to a guard band the fit has neighbours on one side only, so each tone must hold its own.
    from_edge = np.minimum(np.arange(band.tones), np.arange(band.tones)[::-1])
    is_alone = (from_edge < 2 * band.fft_len / band.taps) & (not band.is_full)
    noise = problem.noise_variance * band.antennas * band.taps / problem.symbols / band.fft_len

    def smoothed(by_tone: FloatArray) -> FloatArray:
        lags = np.fft.ifft(base_on_bins(band, by_tone.astype(complex)))
        return np.fft.fft(lags * lag_window).real[band.used_bins]

    def cost(base: ComplexArray) -> tuple[float, ComplexArray]:
        disturbed = np.fft.fft(by_sample * np.fft.ifft(base_on_bins(band, base)))[band.used_bins]
        ripple = occupancy * np.abs(base) ** 2 - 1
        level = 1 + np.where(is_alone, ripple, smoothed(ripple))
        # The inverse goes on as its tangent where the smoothing undershoots.
        held = np.maximum(level, _LEAST_LEVEL)
        value = np.vdot(base, disturbed).real + noise * occupancy * np.mean(
            (2 - level / held) / held
        )
        by_level = noise * occupancy**2 / band.tones / held**2
        slope = by_level * is_alone + smoothed(by_level * ~is_alone)
        return float(value), disturbed - slope * base

    return cost


def _correlated(left: FloatArray, right: FloatArray) -> FloatArray:
    return np.fft.ifft(np.fft.fft(left) * np.fft.fft(right).conj()).real
