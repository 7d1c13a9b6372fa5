"""Text from files, however an editor or a spreadsheet saved it."""

import codecs
import re
from os import PathLike
from pathlib import Path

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


def _decoded(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return data.decode(encoding)
    for encoding, high_bytes in (("utf-16-le", data[1::2]), ("utf-16-be", data[::2])):
        if high_bytes.count(0) > 0.7 * len(high_bytes):
            return data.decode(encoding)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        # Keys and numbers are ASCII in every code page, so a wrong guess only touches remarks.
        return data.decode("cp1252", errors="replace")


def read_text(path: FilePath, max_megabytes: int) -> str:
    """A file's text, with plain spaces and newlines."""
    file = existing_file(path)
    try:
        with file.open("rb") as stream:
            data = stream.read(max_megabytes * 2**20 + 1)
    except OSError as error:
        raise ValueError(f"{file}: {error.strerror}; check that you may read it") from None
    if len(data) > max_megabytes * 2**20:
        raise ValueError(f"{file} is past the limit of {max_megabytes} MB; is it the right file?")
    try:
        text = _decoded(data).translate(_LOOKALIKES)
    except UnicodeDecodeError:
        text = "\0"
    if re.search(r"[\x00-\x08\x0e-\x1f]", text):
        raise ValueError(f"{file} is not a text file; check the name, or save it as UTF-8 text")
    return re.sub(r"\r*\n|[\r\f\v]", "\n", text)
