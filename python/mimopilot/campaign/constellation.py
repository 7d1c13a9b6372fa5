"""A sample of a point's equalised symbols, for the report."""

import numpy as np
from numpy.typing import ArrayLike

from .._native import kernel
from ..arrays import ComplexArray
from ..link import Link

MOST_SYMBOLS = 2048
_SAMPLES = 1 << 15


def frames_wanted(link: Link) -> int:
    """Enough frames for several fades, where that takes little time."""
    return max(1, min(8, _SAMPLES // link.frame_len)) if link.payload_bytes else 0


class Constellation:
    """Data symbols of all streams of a stream's first frames. Later samples cost nothing."""

    def __init__(self, link: Link) -> None:
        self._link, self._wanted = link, frames_wanted(link)
        self._receiver = kernel.receiver(link)
        self._frames: list[ComplexArray] = []

    def push(self, samples: ArrayLike) -> None:
        """`samples` are [rx, sample]."""
        if len(self._frames) >= self._wanted:
            return
        rows, taken = np.ascontiguousarray(samples, np.complex64), 0
        while taken < rows.shape[1] and len(self._frames) < self._wanted:
            taken += self._receiver.push(rows, taken)
            self._collect()

    def finish(self) -> ComplexArray:
        self._receiver.finish()
        self._collect()
        symbols = np.concatenate([np.empty(0, np.complex64), *self._frames[: self._wanted]])
        if len(symbols) > MOST_SYMBOLS:
            return np.random.default_rng(0).choice(symbols, MOST_SYMBOLS, replace=False)
        return symbols

    def _collect(self) -> None:
        link = self._link
        while self._receiver.next():
            grid = self._receiver.frame().equalised.reshape(link.streams, -1, link.fft_len)
            data = np.take_along_axis(grid, link.frame.tone_map.data_bins[None], 2)
            self._frames.append(data.ravel())


def constellation(link: Link, samples: ComplexArray) -> ComplexArray:
    symbols = Constellation(link)
    symbols.push(samples)
    return symbols.finish()
