"""Reads the files that `Channel.profile` may name."""

import math
import os
import re
from pathlib import Path
from typing import Any

from ..settings.array_file import is_array_file, open_array
from ..settings.table_columns import tap_powers_db
from ..settings.table_file import read_table
from ..settings.text_file import FilePath, naming
from ..theory import Profile, parse_profile
from .measured import MAX_VALUES, MeasuredChannels


def _measured(name: FilePath) -> MeasuredChannels | None:
    """None if the file holds a list or a table instead."""
    if not is_array_file(name):
        return None
    with open_array(name) as array:
        if len(array.shape) <= 2 and not array.is_complex:
            return None
        if math.prod(array.shape) > MAX_VALUES:
            raise ValueError(f"{name} is past the limit of {MAX_VALUES} values; keep fewer packets")
        csi = array.read(0, 0, array.shape[0])
    with naming(name):
        return MeasuredChannels(csi, Path(name).expanduser().resolve())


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
    if measured := _measured(given):
        return measured
    table = read_table(given)
    with naming(given):
        return parse_profile(tap_powers_db(table))
