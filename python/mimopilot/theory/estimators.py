"""Linear channel estimators, ĥ = (SᴴS + Λ)⁻¹·Sᴴ·r, which differ in the diagonal Λ."""

from functools import cached_property

import attrs
import numpy as np

from ..arrays import ComplexArray, FloatArray, IntArray
from ..settings import under, values
from ..training.least_squares import LS_LOADING
from .observation import Observation

MAX_INVERTED = 1024
"""Unknowns. More are solved for by conjugate gradients, with FFTs."""

_LEAST_LOADING = 1e-12
_TOLERANCE = 1e-5
_MAX_ITERATIONS = 200


@attrs.frozen(kw_only=True, eq=False, slots=False)
class Estimator:
    observation: Observation
    delays: IntArray
    """The taps that are estimated; the others are taken as zero."""
    loading: FloatArray
    """[tx, delay] Λ."""

    @property
    def is_small(self) -> bool:
        return self.loading.size <= MAX_INVERTED

    @cached_property
    def inverse(self) -> ComplexArray:
        """(SᴴS + Λ)⁻¹."""
        gram = self.observation.gram(self.delays, self.delays)
        return np.linalg.inv(gram + np.diag(self.loading.ravel()))

    def error(self, cir: ComplexArray, disturbance: ComplexArray) -> ComplexArray:
        """ĥ − h as [draw, tx, tap], when r = S·h + `disturbance` [draw, row].

        `cir` has at least the band's taps. Solving for the error itself, not for ĥ, makes the
        solver's tolerance relative to the error.
        """
        error = -cir
        error[..., self.delays] = 0
        if error.any():
            disturbance = disturbance - self.observation.convolve(error)
        matched = self.observation.correlate(disturbance)[..., self.delays]
        error[..., self.delays] = self._solve(matched - self.loading * cir[..., self.delays])
        return error

    def _solve(self, right: ComplexArray) -> ComplexArray:
        if self.is_small:
            return (right.reshape(len(right), -1) @ self.inverse.T).reshape(right.shape)
        diagonal = self.observation.energy[:, None] + self.loading
        solution, residual = np.zeros_like(right), right
        direction = residual / diagonal
        size = first = _inner(residual, direction)
        for _ in range(_MAX_ITERATIONS):
            if np.all(size <= _TOLERANCE**2 * first):
                break
            product = self._apply(direction)
            step = size / _inner(direction, product)
            solution, residual = solution + step * direction, residual - step * product
            scaled = residual / diagonal
            size, previous = _inner(residual, scaled), size
            direction = scaled + size / previous * direction
        return solution

    def _apply(self, taps: ComplexArray) -> ComplexArray:
        cir = np.zeros((*taps.shape[:2], self.observation.band.taps), complex)
        cir[..., self.delays] = taps
        return self.observation.apply_gram(cir)[..., self.delays] + self.loading * taps


def _inner(left: ComplexArray, right: ComplexArray) -> FloatArray:
    """[draw, 1, 1], and never zero."""
    return np.sum(left.conj() * right, axis=(1, 2), keepdims=True).real + np.finfo(float).tiny


def make_estimator(
    observation: Observation, kind: str, noise_variance: float, tap_powers: FloatArray
) -> Estimator:
    """`ls` as the receiver does it, `lmmse` with known tap powers, or `blue`, the exact LS."""
    with under("estimator"):
        kind = values.choice("ls", "lmmse", "blue")(kind)
    energy = np.full((observation.antennas, 1), observation.energy.mean())
    if kind == "lmmse":
        delays = np.flatnonzero(tap_powers[: observation.band.taps])
        loading = np.maximum(noise_variance / tap_powers[delays], _LEAST_LOADING * energy)
    else:
        delays = np.arange(observation.band.taps)
        loading = (LS_LOADING if kind == "ls" else _LEAST_LOADING) * energy * np.ones(len(delays))
    return Estimator(observation=observation, delays=delays, loading=loading)
