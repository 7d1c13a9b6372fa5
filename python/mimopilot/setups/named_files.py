"""Settings whose value is the name of a file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..link.link import MAX_TX_ANTENNAS
from ..settings import under, values
from ..settings.table_columns import read_sequences, tap_powers_db
from ..settings.table_file import names_table, read_table

_FILE_KEYS = ("samples", "tones", "base", "profile")


def anchored(given: Any, folder: Path, key: str = "") -> Any:
    """A setup file's settings, with the files that they name taken from its `folder`."""
    if isinstance(given, dict):
        return {name: anchored(value, folder, name) for name, value in given.items()}
    if isinstance(given, list):
        return [anchored(item, folder, key) for item in given]
    if not (key.rpartition(".")[2] in _FILE_KEYS and names_table(given)):
        return given
    path = folder / Path(given.replace("\\", "/")).expanduser()
    return str(path.absolute())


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
