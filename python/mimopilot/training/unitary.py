"""Unitary matrices that spread antennas over symbols, scaled to entries of unit mean power."""

from typing import Any

import numpy as np

from ..arrays import ComplexArray, FloatArray
from ..settings import SettingError, values
from .sizes import MAX_SYMBOLS, nearest


def _is_paley_order(size: int) -> bool:
    return size % 4 == 0 and all((size - 1) % factor for factor in range(2, size - 1))


def has_hadamard(size: int) -> bool:
    """Whether Sylvester's doubling and Paley's construction reach this order."""
    return size == 1 or (size % 2 == 0 and (has_hadamard(size // 2) or _is_paley_order(size)))


def hadamard(size: int) -> FloatArray:
    if size == 1:
        return np.ones((1, 1))
    if has_hadamard(size // 2):
        return np.kron([[1, 1], [1, -1]], hadamard(size // 2))
    index = np.arange(size - 1)
    is_square = np.isin((index[:, None] - index) % (size - 1), index[1:] ** 2 % (size - 1))
    return np.pad(np.where(is_square, 1.0, -1.0), (1, 0), constant_values=1)


def dft(size: int) -> ComplexArray:
    index = np.arange(size)
    return np.exp(-2j * np.pi * (np.outer(index, index) % size) / size)


def parse_unitary(value: Any) -> str | ComplexArray:
    """A matrix's name, or a unitary matrix at any scale."""
    if not values.is_list(value):
        return values.choice("auto", "hadamard", "dft", "identity")(value)
    matrix = values.complex_array(value)
    if matrix.ndim != 2 or len(matrix) != matrix.shape[1] or len(matrix) > MAX_SYMBOLS:
        raise ValueError(
            f"has shape {list(matrix.shape)}; give a square matrix [symbol, column] of at most "
            f"{MAX_SYMBOLS} rows"
        )
    unit = unit_peak(matrix)
    gram = unit.conj().T @ unit
    # Loose enough for entries typed to three decimals.
    if not np.abs(gram - gram[0, 0] * np.eye(len(gram))).max() < 5e-3 * gram[0, 0].real:
        raise ValueError(
            "is not unitary; make its columns orthogonal and of equal norm, or use hadamard or dft"
        )
    return matrix


def unit_peak(given: ComplexArray) -> ComplexArray:
    """A user's values at a scale whose squares neither overflow nor vanish."""
    peak = max(np.abs(given.real).max(), np.abs(given.imag).max()) or 1.0
    return given.real / peak + 1j * (given.imag / peak)


def unitary_matrix(size: int, choice: str | ComplexArray = "auto") -> ComplexArray:
    """[symbol, column]; `auto` is Hadamard's where there is one, and otherwise the DFT."""
    if not isinstance(choice, str):
        if len(choice) != size:
            raise SettingError(
                "symbols",
                f"{size} is not the size of `unitary`; use {len(choice)}, or leave it out",
            )
        matrix = unit_peak(choice)
        return matrix * size / np.linalg.norm(matrix)
    if choice == "identity":
        return np.sqrt(size) * np.eye(size, dtype=complex)
    if choice != "dft" and has_hadamard(size):
        return hadamard(size).astype(complex)
    if choice == "hadamard":
        orders = nearest(size, filter(has_hadamard, range(1, MAX_SYMBOLS + 1)))
        raise SettingError(
            "symbols", f"we have no Hadamard matrix of size {size}; use {orders}, or unitary dft"
        )
    return dft(size)
