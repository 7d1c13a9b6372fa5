"""Interleaved I and Q, in the types that SigMF names."""

import re
import warnings
from collections.abc import Iterator
from typing import IO, Any, Self

import attrs
import numpy as np

from ..arrays import ComplexArray
from ..settings import shown
from .recording import spans

_ALIASES = {"fc32": "cf32", "cfile": "cf32", "complex64": "cf32", "fc64": "cf64"}
_ALIASES |= {"complex128": "cf64", "sc16": "ci16", "cs16": "ci16", "sc8": "ci8", "cs8": "ci8"}
_ALIASES |= {"float": "cf32", "double": "cf64", "short": "ci16", "int16": "ci16"}
_NAME = re.compile(r"([cr])(f32|f64|[iu]32|[iu]16|[iu]8)(_le|_be)?")


@attrs.frozen
class SampleType:
    name: str
    part: np.dtype[Any]
    """Of I, and of Q."""

    @classmethod
    def named(cls, name: object) -> Self:
        """From SigMF's name, such as ci16_le, or UHD's. Little-endian unless it says otherwise."""
        spelling = str(name).strip().lower()
        match = _NAME.fullmatch(_ALIASES.get(spelling, spelling))
        if not match:
            raise ValueError(
                f"{shown(name)} is no sample format; use cf32, ci16, cf64, ci32, ci8 or cu8, "
                "with _be after it for big-endian"
            )
        if match[1] == "r":
            raise ValueError(f"{spelling} samples are real; record complex baseband, I and Q")
        order = ">" if match[3] == "_be" else "<"
        return cls(match[0], np.dtype(f"{order}{match[2][0]}{int(match[2][1:]) // 8}"))

    @property
    def size(self) -> int:
        return 2 * self.part.itemsize

    def whole_samples(self, size: int, antennas: int, name: str) -> int:
        """How many samples of each antenna `size` bytes hold, with a warning for a rest."""
        length, rest = divmod(size, self.size * antennas)
        what = f"{self.name} sample" + (f" of {antennas} antennas" if antennas > 1 else "")
        if length <= 0:
            raise ValueError(f"{name} is too short for one {what}; record it again")
        if rest:
            warnings.warn(
                f"{name} ends in a cut-off {what}, which is left out. If the recording was not "
                "cut, check its format and number of antennas",
                stacklevel=2,
            )
        return length

    def read(
        self, file: IO[bytes], offset: int, length: int, antennas: int
    ) -> Iterator[ComplexArray]:
        """Chunks [antenna, sample] of `length` samples at `offset`. Integers' full scale is 1."""
        step = self.size * antennas
        for start, stop in spans(length, antennas):
            file.seek(offset + start * step)
            data = file.read((stop - start) * step)
            if len(data) < (stop - start) * step:
                raise ValueError("the recording ends before its stated size; copy it again")
            yield self._converted(data).reshape(-1, antennas).T

    def _converted(self, data: bytes) -> ComplexArray:
        parts = np.frombuffer(data, self.part)
        if self.part.kind != "f":
            full_scale = 2.0 ** (8 * self.part.itemsize - 1)
            parts = (parts - full_scale if self.part.kind == "u" else parts) / full_scale
        with np.errstate(over="ignore", invalid="ignore"):
            return parts.astype(np.float32, copy=False).view(np.complex64)
