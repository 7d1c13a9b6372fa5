"""Opens a recording in any format."""

import itertools
import os
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

import attrs
import numpy as np

from ..settings.array_file import is_array_file, split_variable
from ..settings.text_file import FilePath, existing_file
from .array_reader import open_array_recording
from .raw_reader import open_raw
from .recording import Chunk, Recording
from .sigmf_names import DATA, META, sigmf_pair
from .sigmf_reader import ARCHIVE_SUFFIXES, open_sigmf_archive, open_sigmf_pair


def _open_one(
    name: FilePath, sample_format: str | None, variable: str | None, resources: ExitStack
) -> Recording:
    path, named = split_variable(name)
    is_stem = not os.path.isfile(path)  # noqa: PTH113
    if is_stem and os.path.isfile(f"{path}.sigmf"):  # noqa: PTH113
        path, is_stem = path.with_name(f"{path.name}.sigmf"), False
    has_metadata = os.path.isfile(sigmf_pair(path)[0])  # noqa: PTH113
    if path.suffix == META or (has_metadata and (is_stem or path.suffix == DATA)):
        existing_file(sigmf_pair(path)[0])
        return open_sigmf_pair(path, resources)
    path = existing_file(path)
    if not path.is_file():
        raise ValueError(f"{path} is a pipe or a device; save the samples to a file first")
    if not path.stat().st_size:
        raise ValueError(f"{path} is empty; record it again")
    if path.suffix == DATA and not sample_format:
        raise ValueError(
            f"{sigmf_pair(path)[0]} is missing; put it beside its data, or give --format and --rate"
        )
    if path.name.lower().endswith(ARCHIVE_SUFFIXES):
        return open_sigmf_archive(path, resources)
    if is_array_file(path):
        return open_array_recording(path, variable or named, resources)
    return open_raw(path, sample_format, resources)


def _side_by_side(parts: list[Recording]) -> Recording:
    """One recording of a file for each antenna, as long as the shortest."""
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


@contextmanager
def open_recording(
    files: FilePath | Sequence[FilePath],
    sample_format: str | None = None,
    variable: str | None = None,
) -> Iterator[Recording]:
    """A raw, .npy, .mat or SigMF file, or a list with one for each antenna.

    `sample_format` is for raw files and `variable` for .mat files, where the file leaves a doubt.
    """
    names = [files] if isinstance(files, str | os.PathLike) else files
    with ExitStack() as resources:
        parts = [_open_one(name, sample_format, variable, resources) for name in names]
        yield parts[0] if len(parts) == 1 else _side_by_side(parts)
