"""Opens a recording in any format."""

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

from ..settings.array_file import is_array_file, split_variable
from ..settings.text_file import FilePath, existing_file
from .array_reader import open_array_recording
from .raw_reader import open_raw
from .recording import Recording, side_by_side
from .sigmf_names import COLLECTION, DATA, META, sigmf_pair
from .sigmf_reader import (
    ARCHIVE_SUFFIXES,
    describing_metadata,
    open_sigmf_archive,
    open_sigmf_collection,
    open_sigmf_pair,
)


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
    if path.suffix == COLLECTION:
        return open_sigmf_collection(path, resources)
    if path.name.lower().endswith(ARCHIVE_SUFFIXES):
        return open_sigmf_archive(path, resources)
    if is_array_file(path):
        return open_array_recording(path, variable or named, resources)
    if not sample_format and (meta := describing_metadata(path)):
        return open_sigmf_pair(meta, resources)
    return open_raw(path, sample_format, resources)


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
        # A shell expands run.* to both files of one SigMF recording.
        distinct = {
            part.name if part.format.startswith("SigMF") else id(part): part for part in parts
        }
        yield side_by_side(list(distinct.values()))
