"""The names of a SigMF recording's files, and of our extension."""

from pathlib import Path

from ..settings.text_file import FilePath

META, DATA, COLLECTION = ".sigmf-meta", ".sigmf-data", ".sigmf-collection"
EXTENSION = {"name": "mimopilot", "version": "1.0.0", "optional": True}


def sigmf_pair(name: FilePath) -> tuple[Path, Path]:
    """The metadata and data files of NAME, NAME.sigmf-meta or NAME.sigmf-data."""
    base = str(Path(name).expanduser()).removesuffix(META).removesuffix(DATA)
    return Path(base + META), Path(base + DATA)
