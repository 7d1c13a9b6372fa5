"""What a recording offers, whatever its format."""

import itertools
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import attrs
import numpy as np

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


def side_by_side(parts: list[Recording]) -> Recording:
    """One recording of a file for each antenna, as long as the shortest."""
    if len(parts) == 1:
        return parts[0]
    if len({part.sample_rate for part in parts} - {None}) > 1:
        raise ValueError("the files' sample rates differ; record all antennas in one run")
    for part in parts:
        if part.antennas not in (None, 1):
            raise ValueError(f"{part.name} holds {part.antennas} antennas; analyze it alone")
    length = min(part.values for part in parts)
    if any(part.values != length for part in parts):
        warnings.warn(f"the files differ in length; reading {length} samples of each", stacklevel=2)

    def chunks(antennas: int) -> Iterator[Chunk]:
        streams = [itertools.chain(part.chunks(1), [None]) for part in parts]
        for group in zip(*streams, strict=False):
            pieces = [piece for piece in group if piece]
            if len(pieces) < antennas:
                return
            count = min(piece.samples.shape[1] for piece in pieces)
            if len({piece.lost for piece in pieces}) > 1:
                raise ValueError("the files' gaps differ; record all antennas in one run")
            samples = np.concatenate([piece.samples[:, :count] for piece in pieces])
            yield attrs.evolve(pieces[0], samples=samples)

    return attrs.evolve(
        parts[0],
        name=", ".join(part.name for part in parts),
        antennas=len(parts),
        values=length * len(parts),
        chunks=chunks,
    )
