"""Files of bare samples, with the antennas interleaved."""

import os
import warnings
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

from . import looks
from .recording import Chunk, Recording
from .sample_type import SampleType


def _sample_type(path: Path, given: str | None, seen: str | None) -> SampleType:
    if given:
        return SampleType.named(given)
    try:
        return SampleType.named(path.suffix[1:])
    except ValueError:
        if seen == "cf32":
            return SampleType.named(seen)
    raise ValueError(
        f"the name {path} does not tell its format; give --format cf32 (GNU Radio's complex) or "
        "--format ci16 (UHD's sc16), or use a .npy, .mat or SigMF file"
    )


def _agrees(kind: SampleType, seen: str) -> bool:
    name = kind.name.removesuffix("_le")
    if kind.part.kind == "f":
        return name in (seen, "cf64_be")
    is_told_apart = name in ("ci16", "ci16_be", "ci8", "cu8")
    return seen in (name, looks.INTEGERS) or (not is_told_apart and seen.startswith(("ci", "cu")))


def open_raw(path: Path, sample_format: str | None, resources: ExitStack) -> Recording:
    file = resources.enter_context(path.open("rb"))
    size = file.seek(0, os.SEEK_END)
    container = looks.container(file)
    if container and not (sample_format and container in ("npy", "mat", "wav")):
        raise ValueError(
            f"{path} is a {container} file, not samples; give raw cf32 or ci16, .npy, .mat or SigMF"
        )
    seen = container or looks.sample_format(file, size)
    kind = _sample_type(path, sample_format, seen)
    if seen and not _agrees(kind, seen):
        likely = "ci16" if seen == looks.INTEGERS else seen
        fix = "its header is read as samples" if container else f"try --format {likely}"
        warnings.warn(
            f"{path} is read as {kind.name}, but looks like {likely}; {fix}", stacklevel=2
        )

    def chunks(antennas: int) -> Iterator[Chunk]:
        length = kind.whole_samples(size, antennas, str(path))
        return map(Chunk, kind.read(file, 0, length, antennas))

    return Recording(
        name=str(path), format=kind.name, antennas=None, values=size // kind.size, chunks=chunks
    )
