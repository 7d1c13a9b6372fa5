"""What a file's bytes look like, whatever it is called."""

import re
from typing import IO

import numpy as np

from ..settings.array_file import HDF5_MAGIC, MAT_MAGIC, NPY_MAGIC

_MAGIC = {
    NPY_MAGIC: "npy",
    MAT_MAGIC: "mat",
    HDF5_MAGIC: "hdf5",
    b"RIFF": "wav",
    b"PK\x03\x04": "zip",
    b"\x1f\x8b\x08\x00": "gzip",
    b"\x1f\x8b\x08\x08": "gzip",
    b"\xfd7zXZ\x00": "xz",
    b"\x89PNG\r\n": "png",
    b"%PDF-": "pdf",
}
INTEGERS = "integers"
_PIECES, _PIECE_BYTES = 16, 1 << 14


def container(file: IO[bytes]) -> str | None:
    """The kind of file, if it is not bare samples."""
    file.seek(0)
    head = file.read(4096)
    for magic, kind in _MAGIC.items():
        if head.startswith(magic):
            return kind
    text = head.decode("utf-16" if head[:2] == b"\xff\xfe" else "utf-8-sig", errors="replace")
    plain = len(re.findall(r"[ -~\t\r\n]", text))
    is_text = plain > 0.95 * len(text) and re.search(r"[ ,\n]", text)
    return "text" if is_text and not re.search(r"[\x00-\x08\x0e-\x1f]", text) else None


def _are_floats(data: bytes, dtype: str) -> bool:
    """Samples keep to a few octaves. Other bytes, read as floats, scatter over all exponents."""
    values = np.frombuffer(data, dtype)
    with np.errstate(all="ignore"):
        sizes = np.abs(values[values != 0])
        octaves = np.log2(sizes[(sizes > 1e-36) & (sizes < 1e36)])
    near = np.count_nonzero(np.abs(octaves - np.median(octaves)) < 24) if len(octaves) else 0
    return near > 0.8 * len(sizes)


def _integer_format(data: bytes) -> str:
    """A high byte keeps near its zero, and a low byte is anywhere: 64 from it on average."""
    pairs = np.frombuffer(data, np.int8).reshape(-1, 2)
    sizes = np.abs(pairs[pairs.any(axis=1)].astype(int))
    first, second = sizes.mean(axis=0)
    low, high = sorted((first, second))
    # Clipped signed bytes are as far from zero, but still cross it.
    if low > 96 and np.mean(sizes < 32) < 0.02:
        return "cu8"
    if 2 < high < min(32, 1.2 * low):
        return "ci8"
    if 0 < low < min(32, high / 2) and high < 72:
        return "ci16" if second < first else "ci16_be"
    return INTEGERS


def sample_format(file: IO[bytes], size: int) -> str | None:
    """The likely type, or INTEGERS if not which; None if there is too little to tell."""
    data = b""
    for offset in range(0, size, max(_PIECE_BYTES, size // _PIECES // 16 * 16)):
        file.seek(offset)
        piece = file.read(_PIECE_BYTES)
        data += piece[: len(piece) // 16 * 16]
    if len(data) - data.count(0) < 256:
        return None
    # Doubles made from singles or integers end in zeros, and would pass for singles with no I.
    if not np.any(np.frombuffer(data, "<u8") % 2**29) and _are_floats(data, "<f8"):
        return "cf64"
    floats = {"cf32": "<f4", "cf64": "<f8", "cf32_be": ">f4"}
    seen = next((name for name, dtype in floats.items() if _are_floats(data, dtype)), None)
    return seen or _integer_format(data)
