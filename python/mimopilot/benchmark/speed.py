"""Samples for each CPU second of whole flowgraphs, beside GNU Radio's own blocks."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from gnuradio import blocks, gr

from .._native import receiver, transmitter
from ..flow import end_messages, make_pdu, mimo_channel, post, read_pdu
from ..link import Link, preset_names, seeded_payload
from ..simulation import Channel
from . import peer
from .effort import Effort
from .signals import CFO, Recording, Signal, noise_signal, our_signal, recorded
from .timing import Timing, median_run, timed_run

Row = dict[str, Any]

_FADED = Channel(profile="exponential", snr_db=12, cfo=CFO)
_CHANNEL_TAPS = 16


def _time_receiver(link: Link, recording: Recording) -> Timing:
    top, block, store = gr.top_block(), receiver(link), blocks.message_debug()
    recording.play_into(top, block)
    top.msg_connect(block, "pdus" if link.payload_bytes else "frames", store, "store")
    timing = timed_run(top, recording.samples)
    if link.payload_bytes:
        pdus = (read_pdu(store.get_message(n)) for n in range(store.num_messages()))
        recording.check([payload for _, payload in pdus], "receiver", least=0.9)
    elif store.num_messages() < recording.frames:
        raise RuntimeError(f"receiver found {store.num_messages()} of {recording.frames} frames")
    return timing


def _receiver_rate(link: Link, effort: Effort, signal: Signal | None = None) -> float:
    with recorded(signal or our_signal(link, effort.samples), effort.samples) as recording:
        return median_run(lambda: _time_receiver(link, recording), effort.runs).cpu_rate


def _ofdm_rx_rate(signal: Signal, effort: Effort) -> float:
    with recorded(signal, effort.samples // 8) as recording:
        return median_run(lambda: peer.time_ofdm_rx(recording), effort.runs).cpu_rate


def _time_transmitter(link: Link, samples: int) -> Timing:
    top, block = gr.top_block(), transmitter(link)
    sink = blocks.null_sink(gr.sizeof_gr_complex)
    for antenna in range(link.total_tx_antennas):
        top.connect((block, antenna), (sink, antenna))
    count = samples // (link.frame_len * link.total_tx_antennas)
    for n in range(count):
        post(block, "pdus", make_pdu(seeded_payload(link, n)))
    end_messages(block)
    return timed_run(top, count * link.frame_len)


def _time_channel(block: Any, recording: Recording) -> Timing:
    top = gr.top_block()
    recording.play_into(top, block)
    top.connect(block, blocks.null_sink(gr.sizeof_gr_complex))
    return timed_run(top, recording.samples)


def _row(case: str, ours: float, name: str, theirs: float) -> Row:
    return {"case": case, "msps": ours, "peer": name, "peer_msps": theirs, "ratio": ours / theirs}


def _receiver_speed(effort: Effort) -> Iterator[Row]:
    theirs = _ofdm_rx_rate(peer.peer_signal(peer.peer_frames(20)), effort)
    for name in preset_names():
        yield _row(name, _receiver_rate(Link.preset(name), effort), "ofdm_rx", theirs)
    link = Link.preset("2x2")
    faded = _receiver_rate(link, effort, our_signal(link, effort.samples, _FADED))
    yield _row("2x2, faded, 12 dB", faded, "ofdm_rx", theirs)
    noise = noise_signal(effort.samples // 8)
    ours = _receiver_rate(Link.preset("1x1"), effort, noise)
    yield _row("noise only", ours, "ofdm_rx", _ofdm_rx_rate(noise, effort))


def speed(effort: Effort) -> Iterator[Row]:
    """Million samples per antenna for each CPU second, all threads counted"""
    yield from _receiver_speed(effort)

    link = Link.preset("2x2")
    ours = median_run(lambda: _time_transmitter(link, effort.samples), effort.runs)
    theirs = median_run(lambda: peer.time_ofdm_tx(effort.samples // 4), effort.runs)
    yield _row("2x2 transmitter", ours.cpu_rate, "ofdm_tx", theirs.cpu_rate)

    link, channel = Link.preset("1x1"), Channel(profile=[0] * _CHANNEL_TAPS, cfo=CFO)
    with recorded(noise_signal(effort.samples // 4), effort.samples // 4) as noise:
        ours = median_run(lambda: _time_channel(mimo_channel(link, channel), noise), effort.runs)
        theirs = median_run(
            lambda: _time_channel(peer.channel_model(_CHANNEL_TAPS), noise), effort.runs
        )
    yield _row("1x1 channel, 16 taps", ours.cpu_rate, "channel_model", theirs.cpu_rate)


def scaling(effort: Effort) -> Iterator[Row]:
    """The receiver's CPU time for a sample of all antennas, with one transmit antenna"""
    # The payload grows with the FFT, so that every frame has about as many symbols.
    links = [Link(fft_len=n, payload_bytes=500 * n // 64) for n in effort.fft_lens]
    links += [Link(rx_antennas=n) for n in effort.rx_antennas if n > 1]
    for link in links:
        nanoseconds = 1e3 / _receiver_rate(link, effort)
        yield {"fft_len": link.fft_len, "rx_antennas": link.rx_antennas, "ns": nanoseconds}


@contextmanager
def _on_cores(cores: list[int]) -> Iterator[None]:
    """Holds the threads that are started inside to these cores."""
    before = os.sched_getaffinity(0)
    os.sched_setaffinity(0, cores)
    try:
        yield
    finally:
        os.sched_setaffinity(0, before)


def cores(effort: Effort) -> Iterator[Row]:
    """The 2x2 receiver, in million samples per antenna for each second on the clock"""
    link, usable = Link.preset("2x2"), sorted(os.sched_getaffinity(0))
    with recorded(our_signal(link, effort.samples), 2 * effort.samples) as recording:
        timings = []
        for count in range(1, min(2, len(usable)) + 1):
            with _on_cores(usable[:count]):
                runs = [_time_receiver(link, recording) for _ in range(effort.runs)]
            timings.append(sorted(runs, key=lambda run: run.wall_seconds)[effort.runs // 2])
    for count, timing in enumerate(timings, 1):
        gain = timing.wall_rate / timings[0].wall_rate
        yield {"cores": count, "wall_msps": timing.wall_rate, "gain": gain, "msps": timing.cpu_rate}
