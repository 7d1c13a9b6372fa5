"""GNU Radio's own OFDM blocks in the same test: 64/16, QPSK, 500 bytes, and no code."""

from typing import Any

import numpy as np
from gnuradio import blocks, channels, digital, gr

from ..link import Link, seeded_payload
from ..simulation import Channel
from .signals import CLEAN, Recording, Signal, through
from .timing import Timing, timed_run

_LENGTH = "packet_len"
_FORMAT = {"fft_len": 64, "cp_len": 16, "packet_length_tag_key": _LENGTH, "bps_payload": 2}
_LINK = Link.preset("1x1")
"""Gives the payloads, and tells the channel the antennas and the power that its SNR refers to."""
_BYTES = _LINK.payload_bytes
KEPT_FRAMES = 2
"""`ofdm_rx` may keep as many at the end of a file, which is not held against it."""


def _transmitter(count: int, sink: Any) -> tuple[Any, list[bytes]]:
    payloads = [seeded_payload(_LINK, n) for n in range(count)]
    top = gr.top_block()
    source = blocks.vector_source_b(list(b"".join(payloads)))
    tagger = blocks.stream_to_tagged_stream(gr.sizeof_char, 1, _BYTES, _LENGTH)
    top.connect(source, tagger, digital.ofdm_tx(**_FORMAT), sink)
    return top, payloads


def peer_frames(count: int) -> tuple[Any, list[bytes]]:
    """[frame, 1, sample] at the power of our frames, and their payloads."""
    sink = blocks.vector_sink_c()
    top, payloads = _transmitter(count, sink)
    top.run()
    frames = np.array(sink.data(), np.complex64).reshape(count, 1, -1)
    return frames * np.sqrt(_LINK.frame.power / np.mean(np.abs(frames) ** 2)), payloads


def peer_signal(sent: tuple[Any, list[bytes]], channel: Channel = CLEAN, seed: int = 0) -> Signal:
    return Signal(through(_LINK, channel, sent[0], seed), len(sent[1]), sent[1])


def run_ofdm_rx(recording: Recording) -> tuple[Timing, list[bytes]]:
    top, receiver, sink = gr.top_block(), digital.ofdm_rx(**_FORMAT), blocks.vector_sink_b()
    recording.play_into(top, receiver)
    top.connect(receiver, sink)
    timing = timed_run(top, recording.samples)
    data = bytes(sink.data())
    return timing, [data[first : first + _BYTES] for first in range(0, len(data), _BYTES)]


def time_ofdm_rx(recording: Recording) -> Timing:
    timing, payloads = run_ofdm_rx(recording)
    recording.check(payloads, "ofdm_rx", excused=KEPT_FRAMES)
    return timing


def time_ofdm_tx(samples: int) -> Timing:
    frame_len, sink = peer_frames(1)[0].size, blocks.null_sink(gr.sizeof_gr_complex)
    count = samples // frame_len + 1
    return timed_run(_transmitter(count, sink)[0], count * frame_len)


def channel_model(taps: int) -> Any:
    """With noise and a carrier offset, as ours is measured."""
    return channels.channel_model(0.01, 0.003, 1.0, [complex(taps**-0.5)] * taps)
