"""The paper's link, and its frames at offsets that are spread evenly over a range."""

import math
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ...arrays import ComplexArray, FloatArray
from ...link import Link
from ...setups import Setup
from ..error_curves import along
from ..sounding import Sounding, sound

Offsets = tuple[float, float]
"""The lowest and the highest, in radians a sample."""
Measure = Callable[[Sounding], FloatArray]
"""Gives a value for each frame."""

USUAL_OFFSETS = (0.0, math.pi / 2)
BROADCAST_OFFSETS = (-math.pi / 2, math.pi / 2)
STATION = {"link.rx_antennas": 1, "link.space_time": "alamouti"}
AT_20_DB = 4
"""Its place in the sweep."""
_BATCH_FRAMES = 200


def system(frames: int, changes: Mapping[str, Any] | None = None) -> Setup:
    return Setup.load(Path(__file__).with_name("setup.yaml"), {"frames": frames, **(changes or {})})


def filled(setup: Setup) -> Setup:
    """With a frame of just the 64 blocks, which uncoded QPSK fills."""
    link = setup.link
    bits = 2 * 64 * link.streams * link.frame.tone_map.data_bins.shape[1]
    packet_overhead = 8
    return setup.changed(
        {"link.preamble": False, "link.payload_bytes": bits // 8 - packet_overhead}
    )


def with_options(link: Link, **options: Any) -> Link:
    """Another receiver for the same frames."""
    return link.replace(training=link.training.design.replace(**options))


def snrs(setup: Setup) -> FloatArray:
    return np.array(setup.sweep["channel.snr_db"], float)


def true_cir(frames: Sounding) -> ComplexArray:
    """[frame, rx, tx, tap] with the oscillators' phase at the first sample of a `filled` frame."""
    link = frames.setup.link
    phases = frames.phases - 2 * np.pi * frames.cfos * link.cp_len / link.fft_len
    return frames.taps * np.exp(1j * phases)[..., None, None]


def _batches(setup: Setup, offsets: Offsets) -> Iterator[Sounding]:
    low, high = np.multiply(offsets, setup.link.fft_len / (2 * np.pi)).tolist()
    for seed, first in enumerate(range(0, setup.frames, _BATCH_FRAMES)):
        count = min(_BATCH_FRAMES, setup.frames - first)
        batch = setup.changed({"frames": count, "seed": seed, "channel.cfo": (low + high) / 2})
        yield sound(batch, (high - low) / 2)


def measured(
    setup: Setup, measures: Mapping[str, Measure], offsets: Offsets = USUAL_OFFSETS
) -> dict[str, FloatArray]:
    """[SNR, frame] for each measure. All see the same frames."""
    points = []
    for point in along(setup, "channel.snr_db"):
        parts = [[each(batch) for each in measures.values()] for batch in _batches(point, offsets)]
        points.append(np.hstack(parts))
    return dict(zip(measures, np.swapaxes(points, 0, 1), strict=True))
