"""The channel as an array call."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._native import kernel
from ..arrays import ComplexArray
from ..link import Link
from ..settings import under, values
from .channel import Channel
from .config import config_text
from .truth import Truth


def parse_seed(seed: Any) -> int:
    with under("seed"):
        return values.integer(0)(seed)


def _checked_samples(link: Link, samples: ArrayLike) -> ComplexArray:
    rows = np.atleast_2d(samples)
    if rows.dtype.kind not in "iufc" or rows.ndim != 2 or len(rows) != link.total_tx_antennas:
        raise ValueError(
            f"the samples are {rows.dtype} of shape {list(np.shape(samples))}; give complex "
            f"[{link.total_tx_antennas} transmit antennas, sample], with all users' rows stacked"
        )
    return rows


def _checked_starts(starts: Sequence[int], length: int) -> list[int]:
    with under("starts"):
        checked = [values.integer(0, length - 1)(start) for start in starts]
        if np.any(np.diff(checked) <= 0):
            raise ValueError("must ascend; sort them, and give each once")
    return checked


def apply_channel(
    link: Link,
    channel: Channel,
    samples: ArrayLike,
    seed: int = 0,
    *,
    starts: Sequence[int] | None = None,
) -> tuple[ComplexArray, list[Truth]]:
    """What is received, [rx, sample], when `samples` [tx, sample] are sent; and each frame's truth.

    Frames begin at the indices `starts`, by default every `link.frame_len` samples from 0, and
    arrive at the same indices. Nothing is sent before the first. The result is longer than
    `samples` by the channel's tail.
    """
    medium = kernel.channel(config_text(link, channel), parse_seed(seed))
    sent = _checked_samples(link, samples)
    length = sent.shape[1]
    starts = range(0, length, link.frame_len) if starts is None else _checked_starts(starts, length)
    lead, *frames = np.split(sent, list(starts), axis=1)
    pieces, truths = [medium.process(lead)], []
    for frame in frames:
        medium.begin_frame()
        pieces.append(medium.process(frame))
        truths += medium.take_truths()
    # A frame that is cut short has its truth only once its training would have passed.
    pieces.append(medium.process(sent[:, :0], medium.tail + link.frame_len))
    truths += medium.take_truths()
    received = np.concatenate(pieces, axis=1)[:, medium.latency : length + medium.tail]
    return np.ascontiguousarray(received), [
        Truth(**truth | {"arrival": truth["arrival"] - medium.latency}) for truth in truths
    ]
