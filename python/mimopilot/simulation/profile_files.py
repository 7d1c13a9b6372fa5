"""Reads the files that `Channel.profile` may name."""

import os
from pathlib import Path
from typing import Any

from ..settings.table_columns import tap_powers_db
from ..settings.table_file import Table, names_table, read_table
from ..settings.text_file import naming
from ..theory import Profile, parse_profile
from .measured import MeasuredChannels
from .stored_csi import names_results, read_stored_csi


def _read(name: str) -> Profile | MeasuredChannels:
    """Another format of measured channels is one more case here, which gives their array."""
    table = Table(read_stored_csi(name)) if names_results(name) else read_table(name)
    with naming(name):
        if table.values.ndim > 2:
            return MeasuredChannels(table.values, Path(name).expanduser().absolute())
        return parse_profile(tap_powers_db(table))


def parse_profile_or_file(given: Any) -> Profile | MeasuredChannels:
    """A profile's name, tap powers in dB, or the path of a file."""
    if isinstance(given, MeasuredChannels):
        return given
    if isinstance(given, os.PathLike) or names_table(given):
        return _read(os.fspath(given))
    try:
        return parse_profile(given)
    except ValueError as error:
        if not isinstance(given, str):
            raise
        # Path.is_file raises on a long name.
        if os.path.isfile(given) or names_results(given):  # noqa: PTH113
            return _read(given)
        raise ValueError(
            f"{error}, or name a file (.csv, .txt, .npy, .mat or .h5) or a folder of results"
        ) from None
