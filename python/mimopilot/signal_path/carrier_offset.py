"""Carrier offset estimators alone, for frames whose timing is known."""

from types import SimpleNamespace
from typing import Any

import numpy as np

from .._native import kernel
from ..arrays import FloatArray
from ..link import Link
from ..link.tables import kernel_layout
from ..settings import SettingError, under, values
from .known_timing import load_samples
from .samples import antenna_rows


def estimate_cfo(
    link: Link, frames: Any, start: float = 0.0, *, each_antenna: bool = False
) -> FloatArray:
    """The CFO [...] in subcarrier spacings, of frames [..., rx, sample] that start at 0.

    A hopping link searches all of ±`max_cfo` by its `method`, with no use of a preamble. The
    adaptive method, and other links, refine the coarse value `start`.
    With `each_antenna` the result is [..., rx]: each
    antenna is a station with an oscillator of its own, as in Ma's Remark 1.
    """
    frames = antenna_rows(link, frames, stacked=True)
    with under("start"):
        start = values.number()(start)
    receiver: Any = link
    if each_antenna:
        frames = frames[..., None, :]
        receiver = SimpleNamespace(layout=kernel_layout(link, rx_antennas=1))
    frame, estimator = kernel.rx_frame(receiver), kernel.cfo_estimator(receiver)

    cfo = np.empty(frames.shape[:-2])
    for index in np.ndindex(cfo.shape):
        load_samples(frame, frames[index])
        frame.info.cfo, frame.info.noise = start, 0
        estimator.search(frame)
        cfo[index] = frame.info.cfo
    return cfo


def morelli_mengali_cfo(blocks: Any, parts: int, fft_len: int) -> FloatArray:
    """Ma's baseline [15]: the CFO [...] of blocks [..., rx, sample] made of identical `parts`.

    The blocks come without their prefix. The result is in spacings of an `fft_len` transform,
    and is unambiguous up to half a cycle in each part.
    """
    with under("parts"):
        parts = values.integer(2)(parts)
    with under("fft_len"):
        fft_len = values.integer(1)(fft_len)
    blocks = np.atleast_2d(np.asarray(blocks, complex))
    part_len, rest = divmod(blocks.shape[-1], parts)
    if rest or not part_len:
        raise SettingError(
            "parts", f"{blocks.shape[-1]} samples do not make {parts} equal parts; cut the blocks"
        )
    half = parts // 2
    lags = np.arange(1, half + 1)
    correlations = [
        np.sum(blocks[..., lag:] * blocks[..., : blocks.shape[-1] - lag].conj(), axis=(-2, -1))
        for lag in part_len * np.arange(half + 1)
    ]
    turns = np.angle(np.multiply(correlations[1:], np.conj(correlations[:-1]))) / (2 * np.pi)
    # Those of the best linear unbiased estimate.
    weights = (parts - lags) * (parts - lags + 1) - half * (parts - half)
    return np.average(turns, axis=0, weights=weights) * fft_len / part_len
