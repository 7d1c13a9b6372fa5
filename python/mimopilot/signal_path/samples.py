"""Checks on the arrays that users hand to the receiver."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..link import Link, check_link
from ..settings import SettingError


def antenna_rows(link: Link, samples: Any, *, stacked: bool = False) -> NDArray[Any]:
    """`samples` as [rx antenna, sample], with leading axes too if `stacked`. Nothing is copied."""
    check_link(link)
    try:
        array = np.asarray(samples)
    except ValueError:
        raise SettingError("samples", "the antennas differ in length; cut them to one") from None
    if array.dtype.kind not in "cfiu":
        raise SettingError("samples", f"they are {array.dtype}; pass an array of complex numbers")
    if array.ndim == 1 and (link.rx_antennas == 1 or array.size == 0):
        return array.reshape(link.rx_antennas, array.size)
    if array.ndim < 2 or array.shape[-2] != link.rx_antennas or (array.ndim > 2 and not stacked):
        is_transposed = array.ndim == 2 and array.shape[1] == link.rx_antennas
        raise SettingError(
            "samples",
            f"their shape is {array.shape}, but the link has {link.rx_antennas} rx_antennas; "
            + (
                "transpose them"
                if is_transposed
                else "pass [rx antenna, sample], or change the link"
            ),
        )
    return array


def as_complex64(samples: NDArray[Any]) -> NDArray[np.complex64]:
    # What overflows is not finite, and the receiver treats that as silence.
    with np.errstate(over="ignore", invalid="ignore"):
        return np.ascontiguousarray(samples, np.complex64)
