"""Settings whose value is the name of a file."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..link.link import MAX_TX_ANTENNAS
from ..settings import under, values
from ..settings.table_columns import read_sequences, tap_powers_db
from ..settings.table_file import names_table, read_table
from ..simulation.stored_csi import names_results
from ..theory import PROFILE_NAMES

_FILE_KEYS = ("samples", "tones", "base", "profile")


def anchored(given: Any, folder: Path, key: str = "") -> Any:
    """A setup file's settings, with the files that they name taken from its `folder`."""
    if isinstance(given, dict):
        return {name: anchored(value, folder, name) for name, value in given.items()}
    if isinstance(given, list):
        return [anchored(item, folder, key) for item in given]
    key = key.rpartition(".")[2]
    if not isinstance(given, str) or key not in (*_FILE_KEYS, "recording"):
        return given
    path = folder / os.path.expanduser(given.replace("\\", "/"))  # noqa: PTH111 (never raises)
    is_result = key == "profile" and given not in PROFILE_NAMES and names_results(path)
    is_file = names_table(given) or is_result or key == "recording"
    return str(path.absolute()) if given and is_file else given


def with_training_files(link: Mapping[str, Any]) -> Mapping[str, Any]:
    """A link's fields, with the files that its training names read."""
    training = link.get("training")
    if not isinstance(training, Mapping):
        return link
    read: dict[str, Any] = {}
    for key in _FILE_KEYS:
        name: Any = training.get(key)
        if not names_table(name):
            continue
        with under("tx_antennas"):
            counts = values.one_or_many(values.integer(1, MAX_TX_ANTENNAS))(
                link.get("tx_antennas", 1)
            )
        antennas = sum(counts) if isinstance(counts, tuple) else counts
        with under(f"training.{key}"):
            if key == "profile":
                read[key] = tap_powers_db(read_table(name))
            else:
                read[key] = read_sequences(name, 1 if key == "base" else antennas)
    return {**link, "training": {**training, **read}}
