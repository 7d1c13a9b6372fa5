"""Minimises the predicted error of a base symbol under a limit on its oversampled peaks."""

import functools
import math

import numpy as np
import scipy.fft
from threadpoolctl import threadpool_limits

from ..arrays import ComplexArray, FloatArray
from .par_cost import ParProblem
from .par_published import candidates, fd_family, on_used_tones, sweep, td_family
from .peaks import OVERSAMPLING, interpolated

_AIM_BELOW_DB = 0.02
_PENALTIES = (0.3, 1, 3, 10, 30, 100, 300, 1000, 3000)
_SWEEP_STRETCHES = (1.0, 1.25, 1.6)
_WORK = 6e8
"""Sets the number of steps by the link's size, never by a clock, so that results repeat."""
_LEAST_ERROR = 1e-12


class _Search:
    """L-BFGS on an augmented Lagrangian. Keeps the best base met that is within the limit."""

    def __init__(self, problem: ParProblem, limit_db: float) -> None:
        self.best: ComplexArray | None = None
        self._least = math.inf
        self._band, self._cost = problem.band, problem.cost()
        self._length = OVERSAMPLING * problem.band.fft_len
        self._aim = 10 ** ((limit_db - _AIM_BELOW_DB) / 10)
        # A tone at half the sample rate may come out at either band edge. Left free to count on
        # one of them, the search passes the limit by over a dB on the other.
        frequencies = problem.band.frequencies
        self._readings = [frequencies]
        if 2 * frequencies[0] == -problem.band.fft_len:
            self._readings.append(np.r_[-frequencies[0], frequencies[1:]])

    def offer(self, base: ComplexArray, error: float) -> None:
        if error < self._least:
            self.best, self._least = base, error

    def descend(self, base: ComplexArray, steps: int) -> None:
        from scipy.optimize import minimize

        point, prices = base.view(float), np.zeros((len(self._readings), self._length))
        for penalty in _PENALTIES:
            # BLAS threads round in another order, which leads the search to other samples.
            with threadpool_limits(1):
                point = minimize(
                    self._lagrangian,
                    point,
                    args=(prices, penalty),
                    jac=True,
                    method="L-BFGS-B",
                    options={"maxiter": steps, "maxfun": 2 * steps, "ftol": 1e-8, "gtol": 1e-7},
                ).x
            point *= math.sqrt(self._band.fft_len) / np.linalg.norm(point)
            excess = self._excess(self._samples(point.view(complex)))
            prices = np.maximum(0, prices + penalty * excess)

    def _samples(self, base: ComplexArray) -> ComplexArray:
        """[reading, sample] oversampled, and scaled so that the aim is at a power of one."""
        tones = base / math.sqrt(self._band.fft_len * self._aim)
        return np.array([interpolated(tones, each, self._length) for each in self._readings])

    @staticmethod
    def _excess(samples: ComplexArray) -> FloatArray:
        return np.square(samples.real) + np.square(samples.imag) - 1

    def _lagrangian(
        self, point: FloatArray, prices: FloatArray, penalty: float
    ) -> tuple[float, FloatArray]:
        fft_len = self._band.fft_len
        scale = math.sqrt(fft_len) / np.linalg.norm(point)
        base: ComplexArray = (point * scale).view(complex)
        error, gradient = self._cost(base)
        error = max(error, 0) + _LEAST_ERROR
        samples = self._samples(base)
        excess = self._excess(samples)
        if 10 * math.log10(excess.max() + 1) <= 0.9 * _AIM_BELOW_DB:
            self.offer(base, error)

        share = self._aim / self._length
        force = np.maximum(0, prices + penalty * excess)
        value = math.log(error) + share * np.sum(force**2) / (2 * penalty)
        spectra = scipy.fft.fft(force * samples)
        by_tone = sum(row[each] for row, each in zip(spectra, self._readings, strict=True))
        total = gradient / error + share * by_tone / math.sqrt(fft_len * self._aim)
        tangent = total - base * np.vdot(base, total).real / fft_len
        return value, 2 * scale * tangent.view(float)


@functools.lru_cache(maxsize=64)
def optimised_base(problem: ParProblem, limit_db: float) -> ComplexArray | None:
    """The best base found, or None if none keeps the limit. The published designs take part."""
    band = problem.band
    search = _Search(problem, limit_db)
    for family in (td_family, fd_family):
        for member in candidates(problem, family):
            if member.par_db <= limit_db:
                search.offer(member.base, member.error)

    shortest = band.fft_len / 10 ** (limit_db / 10)
    lengths = {min(band.fft_len, math.ceil(shortest * each)) for each in _SWEEP_STRETCHES}
    starts = [] if search.best is None else [search.best]
    starts += [
        on_used_tones(band, np.fft.fft(sweep(band, each), band.fft_len))
        for each in sorted(lengths, reverse=True)
    ]
    affordable = _WORK / (problem.exact_work + 2000 * band.fft_len) / len(_PENALTIES)
    starts = starts[: max(1, int(affordable / 60))]
    for start in starts:
        search.descend(start, steps=int(np.clip(affordable / len(starts), 25, 100)))
    return search.best
