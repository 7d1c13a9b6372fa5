"""The form in which the C++ kernels take their tables: keys, each with a row of real numbers."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray


def number_rows(entries: Mapping[Any, Any], prefix: str = "") -> dict[str, NDArray[Any]]:
    """Sections give dotted keys, complex values a second row KEY.imag, and None no row."""
    rows = {}
    for key, value in entries.items():
        if isinstance(value, Mapping):
            rows.update(number_rows(value, f"{prefix}{key}."))
        elif value is not None:
            flat = np.ravel(value)
            # Truth values, and the kernels' enumerations.
            flat = flat.astype(int) if flat.dtype.kind in "bO" else flat
            rows[f"{prefix}{key}"] = flat.real
            if np.iscomplexobj(flat):
                rows[f"{prefix}{key}.imag"] = flat.imag
    return rows


def number_table(entries: Mapping[str, Any]) -> str:
    """The rows as lines of text."""
    rows = number_rows(entries).items()
    return "".join(" ".join([key, *map(repr, row.tolist())]) + "\n" for key, row in rows)
