"""Frames as arrays, which is how they are stored."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..link import Link
from ..signal_path import Frame, capacity, condition_number, delay_profile, rms_delay_spread

Measurements = dict[str, NDArray[Any]]
"""Arrays whose first axis is the frame."""

_BATCH_VALUES = 1 << 17


def batch_size(link: Link) -> int:
    """How many frames to handle at once: enough for speed, and few enough for flat memory."""
    values = link.rx_antennas * link.total_tx_antennas * link.fft_len
    return max(1, min(256, _BATCH_VALUES // values))


def batches(frames: Iterable[Frame], link: Link) -> Iterator[list[Frame]]:
    stream = iter(frames)
    while batch := list(itertools.islice(stream, batch_size(link))):
        yield batch


def measure(frames: Sequence[Frame], link: Link) -> Measurements:
    """What the receiver measured, and the channel's figures. No frames give empty arrays."""

    def gathered(name: str, dtype: type, *shape: int) -> NDArray[Any]:
        values = [getattr(frame, name) for frame in frames]
        return np.array(values, dtype).reshape(len(frames), *shape)

    antennas = (link.rx_antennas, link.total_tx_antennas)
    cir = gathered("cir", np.complex64, *antennas, link.taps)
    csi = gathered("csi", np.complex64, *antennas, link.fft_len)
    used = csi[..., link.used_bins]
    snr_db = gathered("snr_db", float)
    measured = {
        "start": gathered("start", np.int64),
        "time": gathered("time", float),
        "snr_db": snr_db,
        "cfo_hz": gathered("cfo", float, link.users) * link.spacing_hz,
        "clock_ppm": gathered("clock_ppm", float, link.users),
        "delay_spread_s": rms_delay_spread(cir) / link.sample_rate,
        "condition_number": condition_number(used),
        "capacity": capacity(used, snr_db),
        "delay_profile": delay_profile(cir).astype(np.float32),
        "cir": cir,
        "csi": csi,
    }
    if link.payload_bytes:
        passed = [payload is not None for frame in frames for payload in frame.payloads]
        numbers = [-1 if n is None else n for frame in frames for n in frame.sequences]
        measured["crc_ok"] = np.array(passed, bool).reshape(-1, link.users)
        measured["sequence"] = np.array(numbers, np.int32).reshape(-1, link.users)
        measured["evm"] = gathered("evm", float, link.users)
    return measured
