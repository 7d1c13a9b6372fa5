"""SigMF recordings, ours and other tools'. Archives are read in place and never unpacked."""

import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path, PurePosixPath
from typing import IO, Any

import attrs

from ..link.link import MAX_RX_ANTENNAS
from ..settings import under, values
from ..settings.text_file import existing_file, naming
from . import looks
from .recording import Chunk, Recording, side_by_side
from .sample_type import SampleType
from .sigmf_metadata import read_collection, read_metadata
from .sigmf_names import COLLECTION, DATA, EXTENSION, META, sigmf_pair

ARCHIVE_SUFFIXES = (
    ".sigmf",
    ".sigmf.gz",
    ".sigmf.xz",
    ".zip",
    ".tar",
    ".tgz",
    ".tar.gz",
    ".tar.xz",
)

Opener = Callable[[str], tuple[IO[bytes], int]]
"""Opens a file of the recording by name, and gives its size."""


@attrs.frozen
class _Segment:
    start: int
    header_bytes: int
    lost: int
    time: float | None


def _field(fields: Mapping[str, Any], key: str, parse: values.Parser[Any], default: Any) -> Any:
    with under(key):
        return default if fields.get(key) is None else parse(fields[key])


def _index(value: Any) -> int:
    """Counters that start at the Unix epoch are past what a float holds exactly."""
    return value if type(value) is int and 0 <= value < 2**63 else values.integer()(value)


def _segments(fields: Mapping[str, Any], captures: list[dict[str, Any]]) -> list[_Segment]:
    """The captures, placed in the file. A gap is a step in `core:global_index`."""
    starts = [_field(capture, "core:sample_start", _index, 0) for capture in captures]
    if starts != sorted(starts):
        raise ValueError("its captures are out of order; sort them by core:sample_start")
    # Tools differ on whether sample_start counts from core:offset or from the file's start.
    offset = _field(fields, "core:offset", _index, 0)
    offset = offset if starts and starts[0] >= offset else 0
    segments, ahead = [_Segment(0, 0, 0, None)], None
    for start, capture in zip(starts, captures, strict=True):
        lost = 0
        if (index := _field(capture, "core:global_index", _index, None)) is not None:
            ours = "mimopilot:link" in fields
            before = ahead if ahead is not None else 0 if ours else index - start
            lost, ahead = min(max(0, index - start - before), 2**53), index - start
        elif ahead is None:
            ahead = 0
        header = _field(capture, "core:header_bytes", _index, 0)
        time = _field(capture, "mimopilot:time", values.number(), None)
        segments.append(_Segment(start - offset, header, lost, time))
    return segments


def _own_link(fields: Mapping[str, Any]) -> dict[str, Any] | None:
    extensions = fields.get("core:extensions")
    for each in extensions if isinstance(extensions, list) else []:
        is_ours = isinstance(each, dict) and each.get("name") == EXTENSION["name"]
        if is_ours and not str(each.get("version")).startswith("1."):
            raise ValueError("a later release recorded it; update gr-mimopilot")
    link = fields.get("mimopilot:link")
    return link if isinstance(link, dict) else None


def _recording(name: str, meta_name: str, open_file: Opener) -> Recording:
    fields, captures = read_metadata(open_file(meta_name)[0])
    with under("core:datatype"):
        kind = SampleType.named(fields.get("core:datatype"))
    antennas = _field(fields, "core:num_channels", values.integer(1, MAX_RX_ANTENNAS), 1)
    segments = _segments(fields, captures)
    meta = PurePosixPath(meta_name)
    dataset = _field(fields, "core:dataset", values.text, meta.with_suffix(DATA).name)
    file, size = open_file(str(meta.parent / PurePosixPath(dataset).name))
    size -= _field(fields, "core:trailing_bytes", _index, 0)
    size -= sum(segment.header_bytes for segment in segments)
    length = kind.whole_samples(size, antennas, "the data file" if size <= 0 else name)

    def chunks(antennas: int) -> Iterator[Chunk]:
        headers = lost = 0
        stops = [min(segment.start, length) for segment in segments[1:]] + [length]
        for segment, stop in zip(segments, stops, strict=True):
            headers += segment.header_bytes
            offset = headers + segment.start * antennas * kind.size
            lost, time = lost + segment.lost, segment.time
            with _naming(name):
                for samples in kind.read(file, offset, stop - segment.start, antennas):
                    yield Chunk(samples, lost, time)
                    lost, time = 0, None

    return Recording(
        name=name,
        format=f"SigMF {kind.name}",
        antennas=antennas,
        values=length * antennas,
        chunks=chunks,
        sample_rate=_field(fields, "core:sample_rate", values.number(1, 1e12), None),
        link=_own_link(fields),
    )


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        with naming(name):
            yield
    except (tarfile.TarError, zipfile.BadZipFile, EOFError, zlib.error, lzma.LZMAError):
        raise ValueError(f"{name} is not a whole SigMF archive; copy or pack it again") from None


def describing_metadata(path: Path) -> Path | None:
    """The metadata beside a file of another name, if its `core:dataset` is that file."""
    meta = path.with_suffix(META)
    with suppress(OSError, ValueError), meta.open("rb") as file:
        if read_metadata(file)[0].get("core:dataset") == path.name:
            return meta
    return None


def open_sigmf_collection(path: Path, resources: ExitStack) -> Recording:
    """Each of its recordings is an antenna."""
    with naming(path), path.open("rb") as file:
        names = [path.parent / PurePosixPath(name).name for name in read_collection(file)]
    return side_by_side([open_sigmf_pair(name, resources) for name in names])


def open_sigmf_pair(path: Path, resources: ExitStack) -> Recording:
    def open_file(name: str) -> tuple[IO[bytes], int]:
        file = existing_file(name)
        return resources.enter_context(file.open("rb")), file.stat().st_size

    meta = str(sigmf_pair(path)[0])
    with _naming(str(path)):
        return _recording(meta, meta, open_file)


def open_sigmf_archive(path: Path, resources: ExitStack) -> Recording:
    archive: Any

    def open_file(name: str) -> tuple[IO[bytes], int]:
        if name not in members:
            raise ValueError(f"{name} is missing from the archive; pack it again")
        member, size = members[name]
        return (archive.open if is_zip else archive.extractfile)(member), size

    file = resources.enter_context(path.open("rb"))
    with _naming(str(path)):
        if is_zip := looks.container(file) == "zip":
            archive = resources.enter_context(zipfile.ZipFile(file))
            found = [(each.filename, each, each.file_size) for each in archive.infolist()]
        else:
            archive = resources.enter_context(tarfile.open(path))  # noqa: SIM115
            found = [(each.name, each, each.size) for each in archive if each.isfile()]
        members = {str(PurePosixPath(name)): (member, size) for name, member, size in found}
        # macOS adds a file ._NAME for each that it packs.
        names = [name for name in members if not Path(name).name.startswith("._")]
        metas = [name for name in names if name.endswith(META)]
        collections = [name for name in names if name.endswith(COLLECTION)]
        if len(metas) > 1 and len(collections) == 1:
            by_name = {Path(meta).name: meta for meta in metas}
            streams = [f"{name}{META}" for name in read_collection(open_file(collections[0])[0])]
            metas = [by_name.get(stream, stream) for stream in streams]
        elif len(metas) != 1:
            raise ValueError(f"it holds {len(metas)} SigMF recordings; unpack it, and name a file")
        parts = [_recording(str(path), meta, open_file) for meta in metas]
        return attrs.evolve(side_by_side(parts), name=str(path))
