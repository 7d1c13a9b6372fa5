"""A campaign's folder: who may write to it, which setup it belongs to, and its finished points."""

import fcntl
import json
import os
import warnings
from pathlib import Path
from typing import Any, Self

from .._version import VERSION
from ..settings import plain, shown
from ..settings.text_file import FilePath
from .folder_format import (
    DRAFT,
    FORMAT_VERSION,
    MANIFEST,
    POINTS,
    REPORT,
    TABLE,
    read_manifest,
    write_whole,
)
from .identity import differences
from .report.plots import PLOT_FILES
from .sweep import Sweep


class Folder:
    """Locked from construction until the end of the `with` block, or of the process."""

    def __init__(self, path: FilePath, sweep: Sweep) -> None:
        if not os.fspath(path).strip():
            raise ValueError("the results' folder has no name; give one, or . for this folder")
        self.path = Path(path).expanduser().absolute()
        if self.path.exists() and not self.path.is_dir():
            raise ValueError(f"{self.path} is a file; name a folder for the results")
        self.path.mkdir(parents=True, exist_ok=True)
        self._drafts = 0
        # Workers keep no descriptor but their own, so the lock ends with this process.
        self._lock = (self.path / ".lock").open("ab")
        try:
            self._take_over(sweep)
        except BaseException:
            self._lock.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._clear_drafts()
        self._lock.close()

    def new_draft(self) -> Path:
        """A name that no other attempt, of this run or of a killed one, writes to."""
        self._drafts += 1
        return self.path / POINTS / f".{os.getpid()}-{self._drafts}{DRAFT}"

    def _take_over(self, sweep: Sweep) -> None:
        try:
            fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise ValueError(
                f"another campaign is running in {self.path}; wait for it, or use another folder"
            ) from None
        if (self.path / MANIFEST).exists():
            self._check_same_setup(read_manifest(self.path), sweep)
        elif not (self.path / POINTS).is_dir():
            self._check_nothing_to_lose()
        (self.path / POINTS).mkdir(exist_ok=True)
        self._clear_drafts()
        self._warn_of_unswept_points(sweep)
        manifest = {
            "format_version": FORMAT_VERSION,
            "version": VERSION,
            "source": sweep.source,
            "points": len(sweep.ids),
            "setup": plain(sweep.setup),
            "labels": sweep.labels,
            "base": sweep.base(),
        }
        write_whole(self.path / MANIFEST, [json.dumps(manifest, default=str).encode()])

    def _clear_drafts(self) -> None:
        for draft in (self.path / POINTS).glob(f".*{DRAFT}"):
            draft.unlink(missing_ok=True)

    def _warn_of_unswept_points(self, sweep: Sweep) -> None:
        if unswept := {path.stem for path in (self.path / POINTS).glob("*.h5")} - set(sweep.ids):
            warnings.warn(
                f"{len(unswept)} finished point(s) in {self.path} are not in this sweep. Their "
                f"files are kept, and their rows return to {TABLE} when it has them again",
                stacklevel=1,
            )

    def _check_nothing_to_lose(self) -> None:
        for name in (TABLE, REPORT, *PLOT_FILES):
            if (self.path / name).exists():
                raise ValueError(
                    f"{self.path / name} is not from a campaign; move it, or use another folder"
                )

    def _check_same_setup(self, manifest: dict[str, Any], sweep: Sweep) -> None:
        changes = [f"it sweeps {key}" for key in manifest["labels"] if key not in sweep.labels]
        changes += [
            f"its {key} is {shown(old)}, not {shown(new)}"
            for key, old, new in differences(manifest["base"], sweep.base())
            if key not in sweep.labels
        ]
        if changes:
            raise ValueError(
                f"{self.path} holds a campaign with a different setup: {'; '.join(changes[:3])}. "
                "Use another folder, or change only the sweep's lists to add points"
            )
