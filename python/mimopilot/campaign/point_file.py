"""A point's HDF5 file: the arrays of `analyze`'s csi.h5, with the setup and the point's figures."""

import json
import platform
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any, Self

import numpy as np

from .._version import VERSION
from ..arrays import ComplexArray
from ..decibels import ratio_db
from ..recordings import CsiWriter, measure
from ..recordings.measurements import Measurements
from ..signal_path import Frame, aligned_profiles
from .folder_format import FORMAT_VERSION
from .point import Point

_JSON_ATTRIBUTES = ("link", "setup", "versions", "figures", "radio")


def _versions() -> dict[str, str]:
    from gnuradio import gr

    python, numpy = platform.python_version(), np.__version__
    return {"gr-mimopilot": VERSION, "gnuradio": gr.version(), "numpy": numpy, "python": python}


class PointWriter:
    """Frames go to the disk as they come. The file counts as a result only after `finish`."""

    def __init__(self, point: Point, path: Path) -> None:
        self._link, self._path = point.link, path
        attributes = {
            "campaign_format_version": FORMAT_VERSION,
            "source": point.source,
            "setup": json.dumps(point.setup()),
            "seed": point.seed,
            "repeat": point.repeat,
            "versions": json.dumps(_versions()),
        }
        self._csi = CsiWriter(path, point.link, attributes)
        self._found = 0
        self._snr = self._squared_evm = 0.0
        self._profile = np.zeros(point.link.taps)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._csi.close()

    def add(self, frames: Sequence[Frame], more: Measurements | None = None) -> None:
        measured = measure(frames, self._link)
        self._csi.append(measured | (more or {}))
        self._found += len(frames)
        self._snr += np.nansum(10 ** (measured["snr_db"] / 10))
        self._squared_evm += np.nansum(measured.get("evm", 0) ** 2) / self._link.users
        self._profile += aligned_profiles(measured["delay_profile"]).sum(axis=0)

    def finish(self, figures: Mapping[str, Any], constellation: ComplexArray, **more: Any) -> None:
        """Each of `more` becomes a JSON attribute."""
        import h5py

        own = {
            "frames_detected": self._found,
            "measured_snr_db": ratio_db(self._snr, self._found),
            "evm_db": ratio_db(self._squared_evm, self._found),
            "version": VERSION,
        }
        self._csi.close()
        with h5py.File(self._path, "r+", locking=False) as file:
            file["mean_delay_profile"] = self._profile / max(self._found, 1)
            file["constellation"] = constellation
            file.attrs.update({name: json.dumps(value) for name, value in more.items()})
            file.attrs["figures"] = json.dumps(own | dict(figures))


def read_figures(path: Path) -> dict[str, Any] | None:
    """None unless the file is there and whole."""
    if not path.exists():
        return None
    import h5py

    try:
        with h5py.File(path, "r", locking=False) as file:
            return dict(json.loads(file.attrs["figures"]))
    except (OSError, KeyError, ValueError, RuntimeError):
        return None


def read_point(path: Path, names: Collection[str] = ()) -> dict[str, Any]:
    import h5py

    with h5py.File(path, "r", locking=False) as file:
        attributes = {
            k: json.loads(v) if k in _JSON_ATTRIBUTES else v for k, v in file.attrs.items()
        }
        return attributes | {name: file[name][()] for name in names or file}
