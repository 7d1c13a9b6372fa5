"""The option --plot."""

import os
from pathlib import Path

from ..settings import SettingError

PLOT_ENDINGS = (".png", ".pdf", ".svg")


def checked_plot_path(name: str | None) -> Path | None:
    """Raises ValueError now for what would fail only after the run."""
    if name is None:
        return None
    path = Path(name).expanduser()
    if path.suffix.lower() not in PLOT_ENDINGS or path.is_dir():
        problem = f"{name!r} is not a picture's name; end it in .png, .pdf or .svg"
    elif not path.parent.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
        problem = f"cannot write {path}; name a folder that exists and is writable"
    else:
        return path
    raise SettingError("--plot", problem)
