"""Seeded odd links, and damaged samples for them."""

import numpy as np
from gnuradio import mimopilot as mp
from gnuradio.mimopilot.training import KINDS

CHOICES = {
    "fft_len": [16, 20, 32, 48, 63, 64, 100, 128, 256],
    "cp_len": [1, 3, 4, 8, 16, 31],
    "guard": ["cp", "zp"],
    "tones": [4, 10, 16, 26, 32, 64],
    "taps": [1, 2, 3, 5],
    "pilots": [0, 1, 2, 8],
    "tx_antennas": [1, 2, 3, 4, [1, 1], [2, 2], [1, 2], [1, 1, 1]],
    "rx_antennas": [1, 2, 3, 5, 9],
    "space_time": ["multiplex", "alamouti"],
    "oversampling": [1, 1, 2],
    "preamble": [True, False],
    "max_cfo": [0, 0.4, 3],
    "modulation": ["bpsk", "qpsk", "16qam", "64qam", "256qam"],
    "code_rate": ["1/2", "2/3", "3/4", "none"],
    "estimator": ["ls", "lmmse"],
    "correlator": ["auto", "general", "direct"],
    "detector": ["zf", "lmmse", "ml"],
    "effort": ["normal", "best"],
}
LARGE = {"fft_len": [256, 500, 512], "cp_len": [64, 100], "taps": [33, 64], "tones": [200, 256]}
LARGE |= {"tx_antennas": [5, 8, 16, [2] * 4], "rx_antennas": [8, 16, 17]}
# One takes long to design and the other needs values; neither gives the kernels anything new.
QUICK_KINDS = [kind for kind in KINDS if kind not in ("par_optimised", "custom")]
ODD_VALUES = [0, np.nan, np.inf, -np.inf, 3e38, -3e38, 1e19, 1e-19, 1e-44, 1, 1e4]


def pick(rng, values):
    return values[rng.integers(len(values))]


def odd_link(rng):
    """The first valid one of random links."""
    choices = CHOICES | (LARGE if rng.random() < 0.1 else {})
    while True:
        kind = pick(rng, QUICK_KINDS + ["golay_set", "hopping"] * 4)
        for _ in range(30):
            fields = {key: pick(rng, each) for key, each in choices.items() if rng.random() < 0.5}
            try:
                return mp.Link(**fields, training=kind, payload_bytes=pick(rng, [0, 1, 7, 40, 90]))
            except ValueError:
                pass


def two_frames(link):
    """[rx, sample], with noise around them."""
    users = [mp.transmit(link, mp.seeded_payload(link, 0, n), n) for n in range(link.users)]
    sent = np.tile(np.pad(np.concatenate(users), [(0, 0), (300, 100)]), 2)
    channel = mp.Channel(profile="awgn", snr_db=30, cfo=0.1)
    return mp.apply_channel(link, channel, sent, starts=[300, link.frame_len + 700])[0]


def damaged(rng, samples):
    """`samples` with up to three faults, each on some antennas and over some stretch."""
    faults = [
        lambda x, time: pick(rng, ODD_VALUES),
        lambda x, time: x * pick(rng, ODD_VALUES),
        lambda x, time: x * 10 ** rng.uniform(-30, 30),
        lambda x, time: np.frombuffer(rng.bytes(x.nbytes), x.dtype).reshape(x.shape),
        lambda x, time: x + rng.normal(size=x.shape) * 10 ** rng.uniform(-2, 0),
        lambda x, time: x + np.exp(1j * rng.uniform(-3, 3) * time),
        lambda x, time: x * np.exp(1j * rng.normal() ** 3 * time),
        lambda x, time: x[:, time % pick(rng, [1, 16, 64, 80])],
        lambda x, time: np.roll(x, rng.integers(-200, 200), axis=1),
        lambda x, time: x[:1],
        lambda x, time: np.sign(x.real),
    ]
    samples = samples.copy()
    for _ in range(rng.integers(1, 4)):
        first = pick(rng, [0, rng.integers(samples.shape[1])])
        length = pick(rng, [1, 16, 80, 500, samples.shape[1]])
        part = samples[pick(rng, [slice(None), slice(1), slice(-1, None)]), first : first + length]
        with np.errstate(all="ignore"):
            part[:] = pick(rng, faults)(part, np.arange(part.shape[1]))
    is_cut = rng.random() < 0.3
    return samples[:, rng.integers(400) : rng.integers(samples.shape[1])] if is_cut else samples
