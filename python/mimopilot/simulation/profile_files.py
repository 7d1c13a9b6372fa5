"""Reads the files that `Channel.profile` may name."""

import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from ..settings.text_file import existing_file, read_text
from ..theory import Profile, parse_profile
from .measured import MeasuredChannels

_HEADING = re.compile(r"""["' ]*(?!(nan|inf)\b)[^\W\d]""", re.IGNORECASE)


def _read_npy(path: Path) -> Profile | MeasuredChannels:
    try:
        array = np.load(path, mmap_mode="r")
    except (ValueError, EOFError):
        array = None
    if not isinstance(array, np.ndarray):
        raise ValueError("is not a NumPy array of numbers; write it with numpy.save")
    if array.ndim == 1 and array.dtype.kind in "iuf":
        return parse_profile(array)
    return MeasuredChannels(array, path.resolve())


def _read_text(path: Path) -> Profile:
    """One row or one column of tap powers in dB, with # comments and perhaps a heading."""
    text = read_text(path, max_megabytes=1)
    lines = [line.partition("#")[0].strip() for line in text.splitlines()]
    lines = [line for line in lines if line.strip(",;")]
    while len(lines) > 1 and _HEADING.match(lines[0]):
        del lines[0]
    # Where semicolons separate, as in many spreadsheets, a comma is a decimal sign.
    separators = r"[\s;\[\]\"']+" if ";" in text else r"[\s,\[\]\"']+"
    rows = [
        [cell for cell in re.split(separators, re.sub(r"(?i)db", "", line)) if cell]
        for line in lines
    ]
    if not rows or (len(rows) > 1 and max(map(len, rows)) > 1):
        raise ValueError(
            "must hold one row or one column of tap powers in dB, one sample apart, "
            "with a point as the decimal sign"
        )
    return parse_profile([cell for row in rows for cell in row])


READERS: dict[str, Callable[[Path], Profile | MeasuredChannels]] = {".npy": _read_npy}
"""By suffix; any other file is text. A new format of measured channels is one more entry."""


def parse_profile_or_file(given: Any) -> Profile | MeasuredChannels:
    """A profile's name, tap powers in dB, or the path of a file."""
    if isinstance(given, MeasuredChannels):
        return given
    if not isinstance(given, os.PathLike):
        try:
            return parse_profile(given)
        except ValueError as error:
            if not isinstance(given, str):
                raise
            if not re.search(r"/|\.[A-Za-z]", given) and not os.path.isfile(given):  # noqa: PTH113
                raise ValueError(f"{error}, or name a file") from None
    path = existing_file(given)
    try:
        return READERS.get(path.suffix.lower(), _read_text)(path)
    except OSError as error:
        raise ValueError(f"{path}: {error.strerror}; check that you may read it") from None
    except ValueError as error:
        raise ValueError(str(error) if str(path) in str(error) else f"{path}: {error}") from None
