"""The numeric variables of MATLAB files.

SciPy's reader loads a variable whole. These leave it on the disk, so that any size streams.
"""

import functools
import io
import math
import struct
import tempfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import IO, Any

import attrs
import numpy as np
from numpy.typing import NDArray

from .stored_array import PackedArray, StoredArray, joined

_MATRIX, _COMPRESSED = 14, 15
_NUMERIC_CLASSES = range(6, 16)
_COMPLEX_FLAG = 0x800
_TYPES = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
}
_HEAD_BYTES = 4096


@attrs.frozen
class Variable:
    shape: tuple[int, ...]
    is_complex: bool
    open: Callable[[], StoredArray]


def _element(file: IO[bytes], order: str) -> tuple[int, int, int]:
    """The type, offset and size of the data element at the file's position, which moves past it."""
    start = file.tell()
    kind, size = struct.unpack(f"{order}II", file.read(8))
    if kind >> 16:
        return kind & 0xFFFF, start + 4, kind >> 16
    file.seek(size if kind == _COMPRESSED else size + -size % 8, io.SEEK_CUR)
    return kind, start + 8, size


def _content(file: IO[bytes], order: str) -> bytes:
    _, offset, size = _element(file, order)
    end = file.tell()
    file.seek(offset)
    content = file.read(min(size, _HEAD_BYTES))
    file.seek(end)
    return content


def _matrix_head(file: IO[bytes], start: int, order: str) -> tuple[str, tuple[int, ...], int]:
    """A matrix's name, shape and flags; no name if it is not numeric."""
    file.seek(start + 8)
    flags = struct.unpack_from(f"{order}I", _content(file, order))[0]
    if flags & 0xFF not in _NUMERIC_CLASSES:
        return "", (), flags
    shape = tuple(size for (size,) in struct.iter_unpack(f"{order}I", _content(file, order)))
    return _content(file, order).decode("latin-1"), shape, flags


def _inflated(file: IO[bytes], offset: int, size: int) -> Iterator[bytes]:
    inflater = zlib.decompressobj()
    for position in range(offset, offset + size, _HEAD_BYTES):
        file.seek(position)
        yield inflater.decompress(file.read(min(_HEAD_BYTES, offset + size - position)))


def _open_matrix(
    file: IO[bytes], order: str, element: tuple[int, int, int], resources: ExitStack
) -> PackedArray:
    kind, offset, size = element
    if kind == _COMPRESSED:
        scratch = resources.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        scratch.writelines(_inflated(file, offset, size))
        length = scratch.tell()
        scratch.seek(0)
        if _element(scratch, order)[2] + 8 > length:
            raise struct.error("the variable is cut off")
        file, offset = scratch, 8
    _, shape, flags = _matrix_head(file, offset - 8, order)
    parts = []
    for _ in range(2 if flags & _COMPLEX_FLAG else 1):
        kind, offset, size = _element(file, order)
        dtype = np.dtype(order + _TYPES[kind])
        if size != math.prod(shape) * dtype.itemsize:
            raise struct.error("a variable's size and shape differ")
        parts.append(
            PackedArray(file=file, offset=offset, dtype=dtype, shape=shape, fortran_order=True)
        )
    return attrs.evolve(parts[0], imaginary=parts[1] if parts[1:] else None)


def version5_variables(file: IO[bytes], resources: ExitStack) -> dict[str, Variable]:
    """Those of a file saved with -v6 or -v7."""
    end = file.seek(0, io.SEEK_END)
    file.seek(126)
    order = {b"IM": "<", b"MI": ">"}[file.read(2)]
    variables = {}
    while (start := file.tell()) + 8 < end:
        kind, offset, size = element = _element(file, order)
        following = file.tell()
        if kind == _COMPRESSED:
            head = io.BytesIO(next(_inflated(file, offset, size)))
            name, shape, flags = _matrix_head(head, 0, order)
        else:
            name, shape, flags = (
                _matrix_head(file, start, order) if kind == _MATRIX else ("", (), 0)
            )
        if name:
            opener = functools.partial(_open_matrix, file, order, element, resources)
            variables[name] = Variable(shape, bool(flags & _COMPLEX_FLAG), opener)
        file.seek(following)
    return variables


@attrs.frozen
class _Dataset:
    """MATLAB writes the axes in reverse."""

    dataset: Any

    @property
    def shape(self) -> tuple[int, ...]:
        return self.dataset.shape[::-1]

    @property
    def is_complex(self) -> bool:
        return self.dataset.dtype.kind in "cV"

    def stored_length(self, axis: int) -> int:
        return self.shape[axis]

    def read(self, axis: int, start: int, stop: int) -> NDArray[Any]:
        try:
            values = self.dataset[(..., slice(start, stop)) + (slice(None),) * axis].T
        except OSError:
            raise ValueError(f"{self.dataset.file.filename} is damaged; save it again") from None
        return joined(values["real"], values["imag"]) if values.dtype.names else values


def _holds_plain_numbers(dataset: Any) -> bool:
    """h5py widens an odd or damaged type in place, and reading that overruns its buffer."""
    import h5py

    try:
        dtype = dataset.dtype
        parts = [dtype["real"], dtype["imag"]] if dtype.names == ("real", "imag") else [dtype]
        is_numeric = all(part.kind in ("iuf" if dtype.names else "iufc") for part in parts)
        return is_numeric and h5py.h5t.py_create(dtype) == dataset.id.get_type()
    except (ValueError, TypeError):
        return False


def version73_variables(path: str, resources: ExitStack) -> dict[str, Variable]:
    """Those of a file saved with -v7.3, which is HDF5. Links to other files are not followed."""
    import h5py

    file = resources.enter_context(h5py.File(path, "r"))
    variables = {}
    for name in file:
        item = file[name] if isinstance(file.get(name, getlink=True), h5py.HardLink) else None
        if not isinstance(item, h5py.Dataset) or item.external or item.is_virtual or not item.shape:
            continue
        is_other = item.attrs.get("MATLAB_class") == b"char" or "MATLAB_empty" in item.attrs
        if _holds_plain_numbers(item) and not is_other:
            array = _Dataset(item)
            variables[name] = Variable(
                array.shape, array.is_complex, functools.partial(_Dataset, item)
            )
    return variables
