"""`load_campaign`: a campaign's results in Python."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..settings import suggestion
from ..settings.text_file import FilePath
from .folder_format import TABLE, read_manifest
from .point_file import read_point
from .table import read_columns


class Results:
    """The rows of results.csv. `results["per"]` is a column; `results.point(0)` a row's frames."""

    def __init__(self, folder: Path) -> None:
        manifest = read_manifest(folder)
        self.folder = folder
        self.setup: dict[str, Any] = manifest["setup"]
        """Every setting, defaults included."""
        self.source: str = manifest["source"]
        self.version: str = manifest["version"]
        self.sweep: dict[str, list[Any]] = manifest["labels"]
        """The values of each swept key, as its column has them."""
        self.planned: int = manifest["points"]
        """More than `len(results)` if the campaign has not ended."""
        self.columns = read_columns(folder / TABLE, self.sweep)
        """Lists, with None for a figure that a point does not have."""

    def __len__(self) -> int:
        return len(self.columns["point"])

    def __getitem__(self, column: str) -> NDArray[Any]:
        """Numbers, with NaN where there is none, or else objects."""
        if column not in self.columns:
            raise KeyError(f"no column {column!r}; {suggestion(column, self.columns)}")
        cells = self.columns[column]
        if all(isinstance(cell, int | float | None) for cell in cells):
            return np.array(cells, float if None in cells else None)
        return np.fromiter(cells, object, len(cells))

    def __repr__(self) -> str:
        return f"<{len(self)} of {self.planned} points in {self.folder}, {len(self.failed)} failed>"

    @property
    def failed(self) -> list[int]:
        return [row for row, status in enumerate(self.columns["status"]) if status != "ok"]

    def row(self, row: int) -> dict[str, Any]:
        return {name: cells[row] for name, cells in self.columns.items()}

    def point(self, row: int, *names: str) -> dict[str, Any]:
        """The arrays and attributes of a row's file; with `names`, only those of the arrays."""
        if self.columns["status"][row] != "ok":
            raise ValueError(f"row {row} has no file, as it failed: {self.columns['reason'][row]}")
        return read_point(self.folder / self.columns["file"][row], names)


def load_campaign(folder: FilePath) -> Results:
    """The results in a campaign's folder, also while it runs."""
    return Results(Path(folder).expanduser())
