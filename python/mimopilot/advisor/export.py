"""A training's samples, in the formats of other testbeds."""

import io
import json
from collections.abc import Callable
from pathlib import Path

import numpy as np

from ..link import Link
from ..settings import suggestion

FORMAT_VERSION = 1


def _npy(link: Link) -> bytes:
    stream = io.BytesIO()
    np.save(stream, link.training.waveform)
    return stream.getvalue()


def _mat(link: Link) -> bytes:
    from scipy.io import savemat

    stream = io.BytesIO()
    variables = {
        "waveform": link.training.waveform,
        "sample_rate": link.sample_rate,
        "link": json.dumps(link.to_dict()),
        "format_version": FORMAT_VERSION,
    }
    savemat(stream, variables)
    return stream.getvalue()


def _cf32(link: Link) -> bytes:
    return link.training.waveform.T.astype("<c8").tobytes()


def _ci16(link: Link) -> bytes:
    parts = np.ascontiguousarray(link.training.waveform.T).view(np.float32)
    return np.round(parts * 32767).astype("<i2").tobytes()


def _yaml(link: Link) -> bytes:
    return link.to_yaml().encode()


_WRITERS: dict[str, Callable[[Link], bytes]] = {
    ".npy": _npy,
    ".mat": _mat,
    ".cf32": _cf32,
    ".raw": _cf32,
    ".ci16": _ci16,
    ".yaml": _yaml,
}


def check_export_path(path: Path) -> None:
    if path.suffix.lower() not in _WRITERS:
        raise ValueError(
            f"{path}: the ending names the format; {suggestion(path.suffix, _WRITERS)}"
        )


def export_training(link: Link, path: Path) -> list[Path]:
    """Write `link.training.waveform`, and return the files.

    Arrays are [tx, sample]; raw files are little-endian, with the antennas interleaved. A format
    with no room for the link's description gets it as a setup file, named with .yaml added.
    """
    check_export_path(path)
    writer = _WRITERS[path.suffix.lower()]
    files = {path: writer(link)}
    if writer not in (_mat, _yaml):
        files[path.with_name(f"{path.name}.yaml")] = _yaml(link)
    for file, content in files.items():
        file.write_bytes(content)
    return list(files)
