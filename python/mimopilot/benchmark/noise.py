"""What the receiver makes of noise alone."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .._native import kernel
from ..link import Link
from ..signal_path import Frame, StreamReceiver
from ..simulation import Channel, config_text
from .plan import Plan

_CHUNK = 1 << 15


def _false_frames(link: Link, samples: int, seed: int) -> Iterator[Frame]:
    """The noise is the simulated channel's, and never repeats."""
    medium = kernel.channel(config_text(link, Channel(profile="awgn", snr_db=0)), seed)
    receiver, nothing = StreamReceiver(link), np.empty((link.total_tx_antennas, 0), np.complex64)
    for first in range(0, samples, _CHUNK):
        yield from receiver.push(medium.process(nothing, min(_CHUNK, samples - first)))
    yield from receiver.finish()


def noise(plan: Plan) -> Iterator[dict[str, Any]]:
    """Frames and payloads reported in noise alone; samples are per antenna"""
    for name, link in plan.links("1x1", "2x2").items():
        samples, detections, payloads = plan.noise_samples // link.rx_antennas, 0, 0
        for frame in _false_frames(link, samples, plan.seed):
            detections += 1
            payloads += sum(payload is not None for payload in frame.payloads)
        yield {"case": name, "samples": samples, "detections": detections, "payloads": payloads}
