"""Fixed sequences that look random and do not depend on the version of NumPy."""

import hashlib
import math

import numpy as np

from ..arrays import ComplexArray


def phasors(name: str, *shape: int) -> ComplexArray:
    """Unit-magnitude values. The same name gives the same values in every release."""
    steps = np.frombuffer(hashlib.shake_128(name.encode()).digest(math.prod(shape)), np.uint8)
    return np.exp(2j * np.pi * steps / 256).reshape(shape)
