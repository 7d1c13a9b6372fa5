"""A sample of a point's equalised symbols, for the report."""

import numpy as np

from .._native import kernel
from ..arrays import ComplexArray
from ..link import Link

MOST_SYMBOLS = 2048
_SAMPLES = 1 << 15


def frames_wanted(link: Link) -> int:
    """Enough frames for several fades, where that takes little time."""
    return max(1, min(8, _SAMPLES // link.frame_len)) if link.payload_bytes else 0


def constellation(link: Link, samples: ComplexArray) -> ComplexArray:
    """Data symbols of all streams of the first frames in `samples` [rx, sample]."""
    receiver, wanted = kernel.receiver(link), frames_wanted(link)
    samples, taken = np.ascontiguousarray(samples, np.complex64), 0
    frames: list[ComplexArray] = []
    while taken < samples.shape[1] and len(frames) < wanted:
        taken += receiver.push(samples, taken)
        if taken == samples.shape[1]:
            receiver.finish()
        while receiver.next():
            grid = receiver.frame().equalised.reshape(link.streams, -1, link.fft_len)
            frames.append(np.take_along_axis(grid, link.frame.tone_map.data_bins[None], 2).ravel())
    symbols = np.concatenate([np.empty(0, np.complex64), *frames])
    if len(symbols) > MOST_SYMBOLS:
        return np.random.default_rng(0).choice(symbols, MOST_SYMBOLS, replace=False)
    return symbols
