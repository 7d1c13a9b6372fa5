"""The CSI that a campaign or `analyze` wrote, as measured channels."""

import math
import os
from pathlib import Path

import numpy as np

from ..arrays import ComplexArray
from ..settings.text_file import FilePath, existing_file

MOST_VALUES = 1 << 20
"""Longer runs are thinned evenly, as the channels travel with every point of a campaign."""
_MOST_FILES = 256


def names_results(name: FilePath) -> bool:
    """Whether a name is that of an HDF5 file or of a folder."""
    is_folder = os.path.isdir(os.path.expanduser(name))  # noqa: PTH111, PTH112 (never raise)
    return is_folder or Path(name).suffix.lower() in (".h5", ".hdf5")


def _files(name: FilePath) -> list[Path]:
    folder = Path(name).expanduser()
    if not folder.is_dir():
        return [existing_file(name)]
    files = sorted(folder.glob("points/*.h5")) or sorted(folder.glob("*.h5"))
    if not files:
        raise ValueError(f"{folder} holds no results; name the --out of a campaign or of analyze")
    return files[:: math.ceil(len(files) / _MOST_FILES)]


def _read(path: Path, most_values: int) -> ComplexArray:
    import h5py

    try:
        with h5py.File(path, "r", locking=False) as file:
            csi = file.get("csi")
            if not isinstance(csi, h5py.Dataset) or csi.ndim != 4 or csi.dtype.kind != "c":
                raise ValueError(
                    f"{path} has no complex csi [frame, rx, tx, FFT bin]; "
                    "name a file that a campaign or analyze wrote"
                )
            frames = csi[:: max(1, math.ceil(csi.size / most_values))]
    except OSError:
        raise ValueError(f"{path} is damaged, or is not HDF5; copy or write it again") from None
    return frames[np.isfinite(frames).all(axis=(1, 2, 3)) & frames.any(axis=(1, 2, 3))]


def read_stored_csi(name: FilePath) -> ComplexArray:
    """[frame, rx, tx, FFT bin]. A folder's files take turns, at equal mean power."""
    files = _files(name)
    parts = [csi for path in files if len(csi := _read(path, MOST_VALUES // len(files)))]
    if not parts:
        raise ValueError(f"{name} holds no frames; name results in which frames were found")
    if len({csi.shape[1:] for csi in parts}) > 1:
        raise ValueError(f"the points in {name} differ in antennas or fft_len; name one's file")
    turns = np.argsort(np.concatenate([np.arange(len(csi)) for csi in parts]), kind="stable")
    levels = [np.sqrt(np.mean(np.abs(csi.astype(complex)) ** 2)) for csi in parts]
    return np.concatenate([csi / level for csi, level in zip(parts, levels, strict=True)])[turns]
