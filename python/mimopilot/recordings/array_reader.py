"""Recordings in .npy and .mat files."""

import math
import warnings
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from ..link.link import MAX_RX_ANTENNAS
from ..settings.array_file import open_array
from .recording import Chunk, Recording, spans


def open_array_recording(path: Path, variable: str | None, resources: ExitStack) -> Recording:
    """Time runs along the array's longer axis."""
    array = resources.enter_context(open_array(path, variable))
    if not array.is_complex:
        raise ValueError(f"{path} holds real numbers; save the samples as complex, I + jQ")
    axis = array.shape.index(max(array.shape))
    antennas = math.prod(array.shape) // array.shape[axis]
    if sum(size > 1 for size in array.shape) > 2 or antennas > MAX_RX_ANTENNAS:
        raise ValueError(
            f"{path} has the shape {array.shape}; save it as [antenna, sample] or "
            f"[sample, antenna], within the limit of {MAX_RX_ANTENNAS} antennas"
        )
    length = array.stored_length(axis)
    if not length:
        raise ValueError(f"{path} is cut off; copy or save it again")
    if length < array.shape[axis]:
        warnings.warn(
            f"{path} is cut off; reading {length} of its {array.shape[axis]} samples", stacklevel=2
        )

    def chunks(antennas: int) -> Iterator[Chunk]:
        for start, stop in spans(length, antennas):
            samples = np.moveaxis(array.read(axis, start, stop), axis, -1).reshape(antennas, -1)
            with np.errstate(over="ignore", invalid="ignore"):
                samples = samples.astype(np.complex64, copy=False)
            yield Chunk(samples)

    kind = path.suffix.lower()[1:]
    return Recording(
        name=str(path), format=kind, antennas=antennas, values=length * antennas, chunks=chunks
    )
