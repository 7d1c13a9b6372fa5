"""An analysis on the disk: the table of frames, the CSI and the plot."""

import csv
import itertools
import os
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from ..link import Link
from ..signal_path import Frame
from . import frame_table
from .analysis_plot import SOFTWARE, plot_analysis
from .csi_file import CsiWriter, is_csi_file
from .measurements import batches, measure
from .summary import Summary

TABLE, CSI, PLOT = "frames.csv", "csi.h5", "analysis.png"


def _head_holds(path: Path, text: str) -> bool:
    with path.open("rb") as file:
        return text.encode() in file.read(256)


def _obstacle(folder: Path) -> Path | None:
    """A file that writing to `folder` would destroy, and that no analysis wrote."""
    if folder.exists() and not folder.is_dir():
        return folder
    is_ours: dict[str, Callable[[Path], bool]] = {
        TABLE: lambda path: _head_holds(path, frame_table.HEADER_START),
        CSI: is_csi_file,
        PLOT: lambda path: _head_holds(path, SOFTWARE),
    }
    for name, check in is_ours.items():
        path = folder / name
        if os.path.lexists(path) and not (path.is_file() and check(path)):
            return path
    return None


def default_folder(recording: str) -> Path:
    """NAME-analysis in the current folder, numbered if something else has that name."""
    path = Path(recording)
    is_bare = Path(f"{recording}.sigmf-meta").exists()
    name = f"{(path.name if is_bare else path.stem.removesuffix('.sigmf'))[:200]}-analysis"
    names = itertools.chain([name], (f"{name}-{number}" for number in itertools.count(2)))
    return next(Path(name) for name in names if not _obstacle(Path(name)))


def write_analysis(
    frames: Iterable[Frame],
    link: Link,
    folder: Path,
    source: str,
    each_record: Callable[[dict[str, Any]], object] = lambda _: None,
) -> Summary:
    """Stream frames to the files of `folder`. An earlier analysis stays until this one is whole."""
    if obstacle := _obstacle(folder):
        raise ValueError(f"{obstacle} exists and is not from an analysis; choose another --out")
    folder.mkdir(parents=True, exist_ok=True)
    source = source.encode(errors="replace").decode()
    summary = Summary(link)
    with tempfile.TemporaryDirectory(prefix=".unfinished-", dir=folder) as name:
        draft = Path(name)
        with (
            (draft / TABLE).open("w", newline="") as file,
            CsiWriter(draft / CSI, link, {"source": source}) as csi,
        ):
            table = csv.writer(file, lineterminator="\n")
            table.writerow(frame_table.header(link.users))
            for batch in batches(frames, link):
                measurements = measure(batch, link)
                csi.append(measurements)
                for number, record in enumerate(frame_table.records(measurements), summary.frames):
                    table.writerow(frame_table.row(number, record))
                    each_record(record)
                summary.add(measurements)
        plot_analysis(summary, Path(source).name, draft / PLOT)
        for result in (TABLE, CSI, PLOT):
            (draft / result).replace(folder / result)
    return summary
