"""An array in a file, read a slice at a time."""

import math
import os
from typing import IO, Any, Protocol

import attrs
import numpy as np
from numpy.typing import NDArray


class StoredArray(Protocol):
    @property
    def shape(self) -> tuple[int, ...]: ...

    @property
    def is_complex(self) -> bool: ...

    def stored_length(self, axis: int) -> int:
        """The length along `axis` that is all there: less than in `shape` if the file is cut."""

    def read(self, axis: int, start: int, stop: int) -> NDArray[Any]:
        """The slice from `start` to `stop` along `axis`."""


@attrs.frozen(kw_only=True)
class PackedArray:
    """Values back to back from `offset` on; MATLAB keeps the imaginary parts in a second array."""

    file: IO[bytes]
    offset: int
    dtype: np.dtype[Any]
    shape: tuple[int, ...]
    fortran_order: bool = False
    imaginary: "PackedArray | None" = None

    @property
    def is_complex(self) -> bool:
        return self.dtype.kind == "c" or self.imaginary is not None

    def stored_length(self, axis: int) -> int:
        if self.imaginary:
            return self.imaginary.stored_length(axis)
        runs, inner = self._around(axis)
        values = (os.fstat(self.file.fileno()).st_size - self.offset) // self.dtype.itemsize
        return max(0, min(self.shape[axis], values // inner - (runs - 1) * self.shape[axis]))

    def read(self, axis: int, start: int, stop: int) -> NDArray[Any]:
        runs, inner = self._around(axis)
        values = np.empty((runs, (stop - start) * inner), self.dtype)
        for index, run in enumerate(values):
            first = (index * self.shape[axis] + start) * inner
            self.file.seek(self.offset + first * self.dtype.itemsize)
            if self.file.readinto(run.view(np.uint8)) < run.nbytes:  # type: ignore[attr-defined]
                raise ValueError(f"{self.file.name} is cut off; copy or save it again")
        shape = (*self.shape[:axis], stop - start, *self.shape[axis + 1 :])
        values = values.ravel().reshape(shape, order="F" if self.fortran_order else "C")
        return joined(values, self.imaginary.read(axis, start, stop)) if self.imaginary else values

    def _around(self, axis: int) -> tuple[int, int]:
        """How many values the axes span that vary slower, and faster, than `axis`."""
        before, after = math.prod(self.shape[:axis]), math.prod(self.shape[axis + 1 :])
        return (after, before) if self.fortran_order else (before, after)


def joined(real: NDArray[Any], imaginary: NDArray[Any]) -> NDArray[Any]:
    values = real.astype(np.result_type(real, imaginary, np.complex64))
    values.imag = imaginary
    return values
