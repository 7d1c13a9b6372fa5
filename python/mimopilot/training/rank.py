"""Whether a training resolves its link's taps on every antenna: the rank of S, Chi (20).

S has up to 32,768 columns, so it is never formed. On each bin of a block's transform SᴴS is a
small matrix over the antennas, and antennas that it does not couple are checked apart.
"""

from collections.abc import Callable

import numpy as np

from ..arrays import ComplexArray, FloatArray, IntArray
from .base import Training

_SINGULAR = 1e-10
"""An eigenvalue this far below the largest counts as zero."""
_EXACT_UNKNOWNS = 256
_STEPS_BEYOND = 48
_HIDDEN_DIMENSIONS = 4


def resolves(training: Training) -> bool:
    """False if two different channels give the same received training."""
    taps = training.band.taps
    cross = _cross_spectra(training)
    for group in _coupled_groups(cross):
        coupled = cross[:, group[:, None], group]
        ranks = _ranks(coupled)
        if np.count_nonzero(ranks == len(group)) >= taps:
            continue  # A response that vanishes on `taps` bins is zero.
        if _countable_taps(coupled, ranks) < taps or _has_null_vector(coupled, training):
            return False
    return True


def countable_taps(training: Training) -> int:
    """The most taps for which the training gives as many equations as unknowns."""
    cross = _cross_spectra(training)
    groups = [cross[:, group[:, None], group] for group in _coupled_groups(cross)]
    return min(_countable_taps(coupled, _ranks(coupled)) for coupled in groups)


def _cross_spectra(training: Training) -> ComplexArray:
    """[bin, tx, tx] summed over blocks, with each antenna at unit mean power."""
    norms = np.linalg.norm(training.blocks, axis=(1, 2), keepdims=True)
    blocks = training.blocks / np.where(norms > 0, norms, 1)
    spectra = np.ascontiguousarray(training.spectra(blocks).T)
    return np.matmul(spectra.conj().transpose(0, 2, 1), spectra) * len(spectra)


def _coupled_groups(cross: ComplexArray) -> list[IntArray]:
    linked = (np.abs(cross).max(axis=0) > _SINGULAR) | np.eye(cross.shape[1], dtype=bool)
    reached = np.linalg.matrix_power(linked, len(linked))
    return [np.flatnonzero(row) for row in np.unique(reached, axis=0)]


def _ranks(cross: ComplexArray) -> IntArray:
    return np.count_nonzero(np.linalg.eigvalsh(cross) > _SINGULAR, axis=1)


def _countable_taps(cross: ComplexArray, ranks: IntArray) -> int:
    own_bins = np.count_nonzero(np.einsum("bii->ib", cross).real > _SINGULAR, axis=1)
    return int(min(ranks.sum() // cross.shape[1], own_bins.min()))


def _has_null_vector(cross: ComplexArray, training: Training) -> bool:
    size, antennas, _ = cross.shape
    taps = training.band.taps
    cross = cross + _excused_bins(training, size)[:, None, None] * np.eye(antennas)

    def gram(response: ComplexArray) -> ComplexArray:
        spectra = np.fft.fft(response.reshape(antennas, taps), size)
        return np.fft.ifft(np.einsum("bij,jb->ib", cross, spectra))[:, :taps].reshape(-1)

    eigenvalues = _ritz_values(gram, antennas * taps)
    return bool(eigenvalues[0] < _SINGULAR * eigenvalues[-1])


def _excused_bins(training: Training, size: int) -> FloatArray:
    """[bin] 1 where the response need not be found, as if it were measured there.

    Many taps can form a response that lies all but wholly in the guard band. No training on the
    used tones sees it and no data meets it, so it must not count as a fault.
    """
    band = training.band
    if band.taps * (1 - band.tones / band.fft_len) <= _HIDDEN_DIMENSIONS:
        return np.zeros(size)
    link_bins = np.round(np.arange(size) * band.fft_len / size) % band.fft_len
    return 1.0 - np.isin(link_bins, band.used_bins)


def _ritz_values(matrix: Callable[[ComplexArray], ComplexArray], size: int) -> FloatArray:
    """Lanczos estimates of a Hermitian matrix's eigenvalues, ascending; none lies outside them.

    They are exact for a small matrix. For a large one, a zero that stands apart shows early.
    """
    steps = size if size <= _EXACT_UNKNOWNS else _STEPS_BEYOND
    basis = np.zeros((steps, size), complex)
    tridiagonal = np.zeros((steps + 1, steps + 1))
    vector = np.exp(2j * np.pi * np.random.default_rng(0).random(size)) / np.sqrt(size)
    for step in range(steps):
        basis[step] = vector
        vector = matrix(vector)
        tridiagonal[step, step] = np.vdot(basis[step], vector).real
        for _ in range(2):
            vector -= (basis[: step + 1] @ vector.conj()).conj() @ basis[: step + 1]
        tridiagonal[step + 1, step] = norm = np.linalg.norm(vector)
        if norm < _SINGULAR:
            break
        vector /= norm
    return np.linalg.eigvalsh(tridiagonal[: step + 1, : step + 1])
