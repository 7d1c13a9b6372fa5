"""Text from files, however an editor or a spreadsheet saved it."""

import codecs
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import BinaryIO

FilePath = str | PathLike[str]

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_LOOKALIKES = str.maketrans(
    dict.fromkeys("\u00a0\u2007\u2009\u202f", " ") | dict.fromkeys("\ufeff\u200b\x1a")
)
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_CODE_FENCE = re.compile(r"(?m)^```\w* *$")


@contextmanager
def naming(path: FilePath) -> Iterator[None]:
    """Put the file's name in front of any ValueError raised inside."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def existing_file(path: FilePath) -> Path:
    """The path of a file that is there, or a ValueError that says what is there instead."""
    file = Path(path).expanduser()
    try:
        if file.is_dir():
            raise ValueError(f"{file} is a folder; name a file in it")
        file.stat()
    except (FileNotFoundError, NotADirectoryError):
        raise ValueError(f"{file}: no such file; check its name and folder") from None
    except OSError as error:
        raise ValueError(f"{str(file)[:200]}: {error.strerror}; check its name") from None
    return file


def open_binary(path: FilePath) -> BinaryIO:
    try:
        return existing_file(path).open("rb")
    except OSError as error:
        raise ValueError(f"{path}: {error.strerror}; check that you may read it") from None


def encoding_of(head: bytes) -> str:
    """The Unicode encoding that a file's first bytes show, with or without a byte-order mark."""
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > 0.7 * len(high_bytes):
            return encoding
    return "utf-8-sig"


def _decoded(data: bytes, file: Path) -> str:
    encoding = encoding_of(data)
    if encoding != "utf-8-sig":
        return data.decode(encoding, errors="replace")
    # Keys and numbers are ASCII in every code page, so a wrong guess only touches free text.
    text, guessed = re.subn(
        "[\udc80-\udcff]",
        lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", errors="replace"),
        data.decode(encoding, errors="surrogateescape"),
    )
    if guessed and not _CONTROLS.search(text):
        warnings.warn(
            f"{file} is not UTF-8, and is read as Windows-1252; if its words come out wrong, "
            "save it as UTF-8",
            stacklevel=2,
        )
    return text


def read_text(path: FilePath, max_megabytes: int) -> str:
    """A file's text, with plain spaces and newlines, and without a Markdown fence around it."""
    file = existing_file(path)
    with open_binary(file) as stream:
        data = stream.read(max_megabytes * 2**20 + 1)
    if len(data) > max_megabytes * 2**20:
        raise ValueError(f"{file} is past the limit of {max_megabytes} MB; is it the right file?")
    text = _decoded(data, file).translate(_LOOKALIKES)
    if _CONTROLS.search(text):
        raise ValueError(f"{file} is not a text file; check the name, or save it as UTF-8 text")
    return _CODE_FENCE.sub("", re.sub(r"\r{1,2}\n|[\r\f\v]", "\n", text))
