"""A SigMF metadata file that is whole JSON after every addition, in linear time overall."""

import json
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..settings import plain

_MIDDLE = b'\n],\n"annotations": ['
_END = b"\n]}\n"
_BLOCK = 1 << 16


def _encoded(entry: Mapping[str, Any], indent: int | None = None) -> bytes:
    return json.dumps(plain(entry), allow_nan=False, indent=indent).encode()


def write_at(descriptor: int, data: bytes | memoryview, offset: int) -> None:
    """Write all of `data`, or raise OSError."""
    rest = memoryview(data)
    while rest:
        written = os.pwrite(descriptor, rest, offset)
        rest, offset = rest[written:], offset + written


class GrowingMetadata:
    """Entries only ever replace spaces that are on the disk already, so a full disk tears none.

    Captures fill a reserve of spaces in their list. Annotations move the closing brackets along.
    """

    def __init__(self, path: Path, global_fields: Mapping[str, Any]) -> None:
        self._path = path
        head = b'{\n"global": ' + _encoded(global_fields, 2) + b',\n"captures": ['
        text = head + b" " * _BLOCK + _MIDDLE + _END
        self._file = os.open(path, os.O_RDWR | os.O_CREAT | os.O_TRUNC, 0o666)
        try:
            write_at(self._file, text, 0)
        except OSError:
            os.close(self._file)
            raise
        self._captures = self._annotations = 0
        self._captures_end = len(head)
        self._reserve = _BLOCK
        self._annotation_bytes = 0

    def add_capture(self, capture: Mapping[str, Any]) -> None:
        text = (b",\n" if self._captures else b"\n") + _encoded(capture)
        if len(text) > self._reserve:
            self._rewrite(reserve=8 * self._captures_end + _BLOCK)
        write_at(self._file, text, self._captures_end)
        self._captures += 1
        self._captures_end += len(text)
        self._reserve -= len(text)

    def add_annotations(self, annotations: Sequence[Mapping[str, Any]]) -> None:
        if not annotations:
            return
        text = (b",\n" if self._annotations else b"\n") + b",\n".join(map(_encoded, annotations))
        size = os.fstat(self._file).st_size
        missing = self._annotations_end + len(text) + len(_END) - size
        if missing > 0:
            write_at(self._file, b" " * (missing + _BLOCK), size)
        write_at(self._file, text + _END, self._annotations_end)
        self._annotations += len(annotations)
        self._annotation_bytes += len(text)

    def close(self) -> None:
        """Drop the spare spaces, where that is cheap and the disk has room for it."""
        with suppress(OSError):
            os.ftruncate(self._file, self._annotations_end + len(_END))
            if self._annotation_bytes < 100 * self._reserve:
                self._rewrite(reserve=0)
        os.close(self._file)

    @property
    def _annotations_end(self) -> int:
        return self._captures_end + self._reserve + len(_MIDDLE) + self._annotation_bytes

    def _rewrite(self, reserve: int) -> None:
        """Replace the file by a copy with another reserve for captures."""
        draft = self._path.with_name(f".{self._path.name}.{os.getpid()}")
        try:
            with draft.open("wb") as copy:
                for start, end, spaces in (
                    (0, self._captures_end, reserve),
                    (self._captures_end + self._reserve, self._annotations_end + len(_END), 0),
                ):
                    for offset in range(start, end, _BLOCK):
                        copy.write(os.pread(self._file, min(_BLOCK, end - offset), offset))
                    copy.write(b" " * spaces)
            draft.replace(self._path)
        finally:
            draft.unlink(missing_ok=True)
        os.close(self._file)
        self._file = os.open(self._path, os.O_RDWR)
        self._reserve = reserve
