"""The text in which the C++ kernels take their tables: on each line, a key and its numbers."""

from collections.abc import Mapping
from typing import Any

import numpy as np


def number_table(entries: Mapping[Any, Any], prefix: str = "") -> str:
    """Sections give dotted keys, complex values a second line KEY.imag, and None no line."""
    lines = []
    for key, value in entries.items():
        if isinstance(value, Mapping):
            lines.append(number_table(value, f"{prefix}{key}."))
        elif value is not None:
            flat = np.ravel(value)
            # Truth values, and the kernels' enumerations.
            flat = flat.astype(int) if flat.dtype.kind in "bO" else flat
            lines.append(_line(f"{prefix}{key}", flat.real))
            if np.iscomplexobj(flat):
                lines.append(_line(f"{prefix}{key}.imag", flat.imag))
    return "".join(lines)


def _line(key: str, numbers: Any) -> str:
    values = numbers.tolist()
    # Printing is the slow part, and long tables repeat few values.
    printed = {number: repr(number) for number in set(values)}
    return " ".join([key, *map(printed.__getitem__, values)]) + "\n"
