"""The test signal: frames with 400 samples of noise between them, in a file for each antenna."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import attrs
import numpy as np
from gnuradio import blocks, gr

from ..arrays import ComplexArray
from ..link import Link, seeded_payload
from ..signal_path import transmit
from ..simulation import Channel, apply_channel
from .plan import Plan

GAP = 400
CFO = 0.2
CLEAN = Channel(profile="awgn", snr_db=30, cfo=CFO)
"""Strong enough for `ofdm_rx`, which has no code, to decode."""
_DISTINCT_SAMPLES = 1 << 19


@attrs.frozen
class Signal:
    """Received samples [rx, sample], and the payloads of all users in the order sent."""

    samples: ComplexArray
    frames: int
    payloads: list[bytes]
    least_decoded: float = 0.9
    """The share of the payloads below which a receiver's speed means nothing."""


def through(link: Link, channel: Channel, frames: ComplexArray, seed: int = 0) -> ComplexArray:
    """What is received of `frames` [frame, tx, sample], each between halves of the gap."""
    bursts = np.pad(frames, ((0, 0), (0, 0), (GAP // 2, GAP // 2)))
    sent = np.hstack(list(bursts))
    starts = range(GAP // 2, sent.shape[1], bursts.shape[2])
    return apply_channel(link, channel, sent, seed, starts=starts)[0][:, : sent.shape[1]]


def our_signal(link: Link, plan: Plan, channel: Channel | None = None) -> Signal:
    """Enough different frames for repeating them to teach the processor nothing."""
    if channel is None:
        dense = link.modulation.endswith("qam") and link.code_rate == "none"
        channel = CLEAN.replace(snr_db=45 if dense else CLEAN.snr_db, cfo=min(CFO, link.max_cfo))
    samples = min(_DISTINCT_SAMPLES, plan.samples) // link.rx_antennas
    count, users = max(2, samples // (link.frame_len + GAP)), range(link.users)
    payloads = [[seeded_payload(link, n, user, plan.seed) for user in users] for n in range(count)]
    frames = [
        np.vstack([transmit(link, payloads[n][user], user, n) for user in users])
        for n in range(count)
    ]
    flat = [payload for frame in payloads for payload in frame if link.payload_bytes]
    return Signal(through(link, channel, np.array(frames), plan.seed), count, flat)


def noise_signal(plan: Plan) -> Signal:
    samples = min(_DISTINCT_SAMPLES, plan.samples // 4)
    parts = np.random.default_rng(plan.seed).standard_normal((1, 2 * samples), np.float32)
    return Signal(0.1 * parts.view(np.complex64), 0, [])


@attrs.frozen
class Recording:
    paths: list[Path]
    samples: int
    """For each antenna."""
    frames: int
    payloads: list[bytes]
    least_decoded: float

    def play_into(self, top: Any, block: Any) -> None:
        for antenna, path in enumerate(self.paths):
            top.connect(blocks.file_source(gr.sizeof_gr_complex, str(path)), (block, antenna))

    def check(self, decoded: list[bytes], receiver: str, excused: int = 0) -> None:
        """A receiver that does not decode has no speed."""
        sent = set(self.payloads)
        good = sum(payload in sent for payload in decoded)
        if good < len(decoded) or good + excused < self.least_decoded * len(self.payloads):
            raise RuntimeError(
                f"{receiver} gave {good} right and {len(decoded) - good} wrong payloads of "
                f"{len(self.payloads)}, so its speed means nothing; try the link with loopback"
            )


@contextmanager
def recorded(signal: Signal, samples: int) -> Iterator[Recording]:
    """Temporary files that repeat a signal up to about `samples` over all antennas."""
    repeats = max(1, round(samples / signal.samples.size))
    with tempfile.TemporaryDirectory(prefix="mimopilot-bench-") as folder:
        paths = [Path(folder, f"{antenna}.cf32") for antenna in range(len(signal.samples))]
        for path, row in zip(paths, signal.samples.astype(np.complex64), strict=True):
            with path.open("wb") as file:
                file.writelines([row.tobytes()] * repeats)
        length, frames = repeats * signal.samples.shape[1], repeats * signal.frames
        yield Recording(paths, length, frames, repeats * signal.payloads, signal.least_decoded)
