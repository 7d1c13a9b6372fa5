"""Golay pairs: two sequences whose aperiodic autocorrelations add up to an impulse."""

import itertools
from collections.abc import Iterable

import numpy as np

from ..arrays import ComplexArray
from .sizes import MAX_BLOCK_LEN

_PRIMITIVE_PAIRS = {
    26: ("++++-++--+-+-+--+-+++--+++", "++++-++--+-+++++-+---++---"),
    10: ("++-+-+--++", "++-+++++--"),
}

GOLAY_LENGTHS = tuple(
    sorted(
        length
        for twos, tens, twenty_sixes in itertools.product(range(17), range(5), range(4))
        if (length := 2**twos * 10**tens * 26**twenty_sixes) <= MAX_BLOCK_LEN
    )
)
"""The lengths at which binary pairs are known."""


def recursive_pair(delays: Iterable[int], weights: Iterable[complex]) -> ComplexArray:
    """[2, sample] by recursion (4) of the Golay paper; `delays` is a permutation of 1, 2, 4, …"""
    pair = np.ones((2, 1), complex)
    for delay, weight in zip(delays, weights, strict=True):
        early, late = np.pad(pair[0], (0, delay)), weight * np.pad(pair[1], (delay, 0))
        pair = np.array([early + late, early - late])
    return pair


def mate(pair: ComplexArray) -> ComplexArray:
    """The pair whose cross-correlations with `pair` add up to zero at every lag."""
    return np.array([pair[1, ::-1].conj(), -pair[0, ::-1].conj()])


def mated_sets(pair: ComplexArray) -> ComplexArray:
    """[set, sequence, sample]: what the first two antennas send in the Golay paper's Table I."""
    first = np.array([pair[0], pair[1, ::-1].conj()])
    return np.array([first, mate(first)])


def binary_pair(length: int) -> ComplexArray:
    """[2, sample] for one of GOLAY_LENGTHS."""
    for factor, signs in _PRIMITIVE_PAIRS.items():
        if length % factor == 0:
            primitive = np.array([[1 if sign == "+" else -1 for sign in each] for each in signs])
            return _turyn_product(primitive, binary_pair(length // factor))
    stages = length.bit_length() - 1
    return recursive_pair([1 << stage for stage in range(stages)], [1] * stages)


def _turyn_product(outer: ComplexArray, inner: ComplexArray) -> ComplexArray:
    # At each place exactly one of these is not zero.
    agree, differ = (outer[0] + outer[1]) / 2, (outer[0] - outer[1]) / 2
    return np.asarray(np.kron(agree, inner) + np.kron(differ, mate(inner)), complex)
