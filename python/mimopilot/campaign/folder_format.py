"""The files of a campaign's folder, and how they are written and read."""

import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

FORMAT_VERSION = 1
MANIFEST, TABLE, REPORT = "campaign.json", "results.csv", "report.html"
POINTS, PLOTS = "points", "plots"
DRAFT = ".partial"


def commit(draft: Path, path: Path) -> None:
    """Put a finished file in place. A crash or a power cut leaves the old file or the new."""
    with draft.open("rb") as written:
        os.fsync(written.fileno())
    draft.replace(path)


def write_whole(path: Path, pieces: Iterable[bytes]) -> None:
    draft = path.with_name(f".{path.name}{DRAFT}")
    try:
        with draft.open("wb") as file:
            file.writelines(pieces)
        commit(draft, path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        draft.unlink(missing_ok=True)


def read_manifest(folder: Path) -> dict[str, Any]:
    path = folder / MANIFEST
    try:
        manifest = json.loads(path.read_bytes())
        is_newer = manifest["format_version"] > FORMAT_VERSION
        if not is_newer and not all(isinstance(manifest[k], dict) for k in ("base", "labels")):
            raise TypeError
    except (FileNotFoundError, NotADirectoryError):
        raise ValueError(f"{folder} has no {MANIFEST}; name the --out of a campaign") from None
    except (ValueError, KeyError, TypeError):
        if not (folder / POINTS).is_dir():
            raise ValueError(f"{path} is not from a campaign; use another folder") from None
        raise ValueError(f"{path} is damaged; delete it, and run the campaign again") from None
    if is_newer:
        raise ValueError(f"{path} is of a later format; update gr-mimopilot")
    return manifest


def point_file(point_id: str) -> str:
    return f"{POINTS}/{point_id}.h5"
