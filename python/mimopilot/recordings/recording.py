"""What a recording offers, whatever its format."""

from collections.abc import Callable, Iterator
from typing import Any

import attrs

from ..arrays import ComplexArray

_CHUNK_VALUES = 1 << 18


@attrs.frozen(eq=False)
class Chunk:
    samples: ComplexArray
    """complex64 [antenna, sample]"""
    lost: int = 0
    """How many samples are missing just before these."""
    time: float | None = None
    """The device time of the first sample, where the recording states it."""


@attrs.frozen(kw_only=True, eq=False)
class Recording:
    name: str
    format: str
    antennas: int | None
    """None for a raw file, which does not say."""
    values: int
    """Samples of all antennas together."""
    chunks: Callable[[int], Iterator[Chunk]]
    """Reads it from the start, given the number of antennas."""
    sample_rate: float | None = None
    link: dict[str, Any] | None = None


def spans(length: int, antennas: int) -> Iterator[tuple[int, int]]:
    """The start and stop of each chunk of `length` samples."""
    step = _CHUNK_VALUES // antennas
    return ((start, min(start + step, length)) for start in range(0, length, step))
