"""Arrays in .npy and .mat files. Nothing is unpickled, so no file can run code."""

import math
import struct
import tokenize
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from .errors import suggestion
from .mat_file import Variable, version5_variables, version73_variables
from .stored_array import PackedArray, StoredArray
from .text_file import FilePath, open_binary
from .values import MAX_ARRAY_VALUES

NPY_MAGIC, MAT_MAGIC, HDF5_MAGIC = b"\x93NUMPY", b"MATLAB ", b"\x89HDF\r\n\x1a\n"
_DAMAGE = (struct.error, zlib.error, KeyError, StopIteration, OSError, RuntimeError, UnicodeError)


def _npy_array(file: IO[bytes], path: Path) -> PackedArray:
    formats: Any = np.lib.format
    try:
        is_old = formats.read_magic(file) == (1, 0)
        read = formats.read_array_header_1_0 if is_old else formats.read_array_header_2_0
        shape, fortran_order, dtype = read(file)
    except (ValueError, TypeError, SyntaxError, MemoryError, RecursionError, tokenize.TokenError):
        raise ValueError(f"{path} has a damaged header; save it again with numpy.save") from None
    if dtype.kind not in "iufc":
        held = "pickled Python objects, which are never loaded" if dtype.hasobject else dtype
        raise ValueError(f"{path} holds {held}; save an array of numbers with numpy.save")
    return PackedArray(
        file=file, offset=file.tell(), dtype=dtype, shape=shape, fortran_order=fortran_order
    )


def _chosen(variables: dict[str, Variable], name: str | None, path: Path) -> Variable:
    """The named variable, or else the only complex array, or the only array."""
    if not variables:
        raise ValueError(f"{path} holds no numeric array; save one, outside any struct or cell")
    if name is not None:
        if name not in variables:
            raise ValueError(f"{path} has no array {name!r}; {suggestion(name, variables)}")
        return variables[name]
    arrays = {key: each for key, each in variables.items() if math.prod(each.shape) > 1}
    arrays = {key: each for key, each in arrays.items() if each.is_complex} or arrays or variables
    if len(arrays) > 1:
        listed = ", ".join(f"{key} ({'×'.join(map(str, a.shape))})" for key, a in arrays.items())
        raise ValueError(
            f"{path} holds several arrays: {listed}; name one, as in {path}:{next(iter(arrays))}"
        )
    return next(iter(arrays.values()))


def split_variable(name: FilePath) -> tuple[Path, str | None]:
    """The path and the variable of FILE.mat:VARIABLE."""
    path, _, variable = str(name).rpartition(":")
    if path.lower().endswith(".mat") and variable.isidentifier():
        return Path(path), variable
    return Path(name), None


def is_array_file(name: FilePath) -> bool:
    return split_variable(name)[0].suffix.lower() in (".npy", ".mat")


def _opened(path: Path, variable: str | None, resources: ExitStack) -> StoredArray:
    file = resources.enter_context(open_binary(path))
    head = file.read(520)
    file.seek(0)
    if head.startswith(NPY_MAGIC):
        return _npy_array(file, path)
    try:
        if HDF5_MAGIC in (head[:8], head[512:]):
            return _chosen(version73_variables(str(path), resources), variable, path).open()
        if head.startswith(MAT_MAGIC):
            return _chosen(version5_variables(file, resources), variable, path).open()
    except _DAMAGE as error:
        if getattr(error, "errno", None):
            raise
        raise ValueError(f"{path} is damaged or cut off; copy or save it again") from None
    cause = "is not a NumPy or MATLAB file" if head else "is empty"
    raise ValueError(f"{path} {cause}; save it with numpy.save, or in MATLAB with -v7 or -v7.3")


@contextmanager
def open_array(name: FilePath, variable: str | None = None) -> Iterator[StoredArray]:
    """The array of a .npy file, or one of a .mat file, which may be named as FILE.mat:VARIABLE."""
    path, named = split_variable(name)
    with ExitStack() as resources:
        array = _opened(path.expanduser(), variable or named, resources)
        if not array.shape or min(array.shape) <= 0:
            raise ValueError(f"{path} holds an array of shape {array.shape}; save one with values")
        yield array


def read_array(name: FilePath) -> NDArray[Any]:
    """A whole array, of a size that a setting may have."""
    with open_array(name) as array:
        if math.prod(array.shape) > MAX_ARRAY_VALUES:
            raise ValueError(f"{name} is past the limit of {MAX_ARRAY_VALUES} values; shorten it")
        return array.read(0, 0, array.shape[0])
