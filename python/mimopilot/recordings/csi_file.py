"""Per-frame channel estimates in HDF5."""

import errno
import json
import os
import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self

from ..link import Link
from ..settings.text_file import FilePath
from .measurements import Measurements, batch_size, measure

FORMAT, FORMAT_VERSION = "mimopilot-csi", 1
_SPARE_BYTES = 1 << 20


class CsiWriter:
    """A dataset for each array of `measure`, growing along the frames.

    `attributes` join the file's format, version and link. Extra arrays, such as a simulation's
    true channel, may be appended beside those of `measure`.
    """

    def __init__(
        self, path: FilePath, link: Link, attributes: Mapping[str, Any] | None = None
    ) -> None:
        import h5py

        self._path, self._batch = Path(path), batch_size(link)
        self._check_room(0)
        self._file = h5py.File(path, "w", rdcc_nbytes=0, locking=False)
        self._datasets: dict[str, Any] = {}
        own = {"format": FORMAT, "version": FORMAT_VERSION, "link": json.dumps(link.to_dict())}
        self._file.attrs.update({**(attributes or {}), **own})
        self._file["used_bins"] = link.used_bins
        self.append(measure([], link))

    def append(self, measurements: Measurements) -> None:
        self._check_room(sum(array.nbytes for array in measurements.values()))
        for name, array in measurements.items():
            if name not in self._datasets:
                shape = array.shape[1:]
                self._datasets[name] = self._file.create_dataset(
                    name,
                    (0, *shape),
                    array.dtype,
                    maxshape=(None, *shape),
                    chunks=(min(32, self._batch) if array.ndim > 2 else 256, *shape),
                )
            dataset = self._datasets[name]
            count = len(dataset)
            dataset.resize(count + len(array), axis=0)
            dataset[count:] = array

    def close(self) -> None:
        self._file.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _check_room(self, size: int) -> None:
        """HDF5 cannot even close a file once a write has failed, so stop before that."""
        if shutil.disk_usage(self._path.parent).free < 2 * size + _SPARE_BYTES:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(self._path.parent))


def is_csi_file(path: FilePath) -> bool:
    import h5py

    try:
        with h5py.File(path, "r", locking=False) as file:
            return str(file.attrs.get("format")) == FORMAT
    except OSError:
        return False
