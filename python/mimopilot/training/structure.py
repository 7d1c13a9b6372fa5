"""Finds the structure in a training that a fast correlator needs, whichever design made it."""

import attrs
import numpy as np

from ..arrays import ComplexArray
from .base import Training
from .golay_pairs import mated_sets, recursive_pair
from .golay_set import GolaySet

_TOLERANCE = 1e-7
"""Of an antenna's amplitude: below the rounding of the single-precision kernels."""


@attrs.define(kw_only=True, eq=False)
class Structure:
    """Every antenna sends a delayed root under a code; see correlator_plan.h."""

    parts: int = 1
    spectra: ComplexArray = attrs.Factory(lambda: np.zeros(0, complex))
    code: list[ComplexArray] = attrs.Factory(list)
    columns: list[int] = attrs.Factory(list)
    roots: list[int] = attrs.Factory(list)
    delays: list[int] = attrs.Factory(list)
    gains: list[complex] = attrs.Factory(list)
    stage_delays: list[int] = attrs.Factory(list)
    stage_weights: list[complex] = attrs.Factory(list)

    def add_antenna(self, root: int, delay: int, factors: ComplexArray) -> None:
        """`factors` [word]. Antennas whose factors are proportional share a column."""
        gain = factors[np.argmax(np.abs(factors) > np.abs(factors).max() / 2)]
        # Rounding leaves a real code exactly real, which the kernel adds up faster.
        own = np.round(factors / gain, 12)
        alike = [np.abs(own - other).max() < _TOLERANCE for other in self.code]
        if not any(alike):
            self.code.append(own)
        self.columns.append([*alike, True].index(True))
        self.roots.append(root)
        self.delays.append(delay)
        self.gains.append(complex(gain))


def shift_structure(training: Training) -> Structure | None:
    """One root of one block, as in Chi (22)."""
    return _fit(training, _strongest(training.spectra(training.blocks[0]))[None, None])


def alamouti_structure(training: Training) -> Structure | None:
    """The roots X, Z and Z*, −X*, as in Chi (28), (29)."""
    if training.count % 2:
        return None
    x, z = _strongest(training.spectra(training.blocks[0]).reshape(training.count // 2, 2, -1))
    return _fit(training, np.array([[x, z], [z.conj(), -x.conj()]]))


def golay_structure(training: Training) -> Structure | None:
    """The roots of the Golay paper's Table I, with the recursion that makes them."""
    design = training.design
    recursion = design.recursion(design.length or 0) if isinstance(design, GolaySet) else None
    if recursion is None:
        return None
    structure = _fit(training, training.spectra(mated_sets(recursive_pair(*recursion))))
    if structure:
        structure.stage_delays, structure.stage_weights = recursion
    return structure


def _strongest(words: ComplexArray) -> ComplexArray:
    return words[np.argmax(np.linalg.norm(words.reshape(len(words), -1), axis=1))]


def _fit(training: Training, roots: ComplexArray) -> Structure | None:
    """`roots` is [root, part, bin]."""
    _, parts, bins = roots.shape
    structure = Structure(parts=parts, spectra=roots[0])
    for blocks in training.blocks:
        words = training.spectra(blocks).reshape(-1, parts, bins)
        likeness = np.abs(np.fft.ifft(np.sum(roots.conj() * _strongest(words), axis=1)))
        root, delay = divmod(int(np.argmax(likeness)), bins)
        delayed = roots[root] * np.exp(-2j * np.pi * (delay * np.arange(bins) % bins) / bins)
        factors = np.sum(delayed.conj() * words, axis=(1, 2)) / np.vdot(delayed, delayed)
        misfit = np.linalg.norm(words - factors[:, None, None] * delayed)
        if misfit > _TOLERANCE * np.linalg.norm(words):
            return None
        structure.add_antenna(root, delay, factors)
    return structure
