"""Received streams for the array calls' tests, made without the product's channel."""

import numpy as np
from gnuradio import mimopilot as mp
from reference.receive import faded_taps, gaussian, through

DATA_PRESETS = [name for name in mp.link.preset_names() if mp.Link.preset(name).payload_bytes]


def payloads(link, index):
    return [f"frame {index} of user {u}".encode()[: link.payload_bytes] for u in range(link.users)]


def all_users(link, index=0):
    sent = payloads(link, index)
    return np.vstack([mp.transmit(link, payload, user) for user, payload in enumerate(sent)])


def clear_taps(link):
    """One tap, with orthogonal columns where there are antennas enough."""
    rx, tx = np.ogrid[: link.rx_antennas, : link.total_tx_antennas]
    return np.exp(2j * np.pi * rx * (tx + tx // 2) / max(2, link.rx_antennas))[..., None] * (
        1 + 0.5 * (rx == tx % link.rx_antennas)[..., None]
    )


def stream(link, frames=3, *, gap=400, snr_db=30, cfo=0.2, faded=False, seed=0):
    """[rx, sample], and each frame's first sample. `gap` samples come before each frame."""
    rng = np.random.default_rng(seed)
    starts = gap + np.arange(frames) * (gap + link.frame_len)
    samples = np.zeros((link.rx_antennas, frames * (gap + link.frame_len) + 7 * faded), complex)
    for index, start in enumerate(starts):
        taps = faded_taps(link, rng) if faded else clear_taps(link)
        frame = through(link, all_users(link, index), taps, cfo)
        samples[:, start : start + frame.shape[1]] += frame
    noise = 0 if snr_db is None else link.frame.power * 10 ** (-snr_db / 10)
    return samples + np.sqrt(noise) * gaussian(rng, *samples.shape), starts


def delivered(frames):
    """The payloads of the frames that hold any."""
    return [frame.payloads for frame in frames if any(p is not None for p in frame.payloads)]
