"""The equation that defines a Frame, and the linear estimators, in dense NumPy."""

import numpy as np

from .designs import training_matrix


def gaussian(rng, *shape):
    return (rng.standard_normal(shape) + 1j * rng.standard_normal(shape)) / np.sqrt(2)


def faded_taps(link, rng, taps=8):
    """[rx, tx, tap], falling 3 dB a tap from a total power of one."""
    powers = 10 ** (-0.3 * np.arange(min(taps, link.taps)))
    shape = link.rx_antennas, link.total_tx_antennas, len(powers)
    return gaussian(rng, *shape) * np.sqrt(powers / powers.sum())


def through(link, sent, cir, cfo=0.0):
    """[rx, sample] with the channel's tail. `cfo` is one value, or one for each user."""
    offsets = np.repeat(np.broadcast_to(cfo, link.users), link.user_antennas)
    times = np.arange(sent.shape[1] + cir.shape[2] - 1)
    ramps = np.exp(2j * np.pi * np.outer(offsets, times) / link.fft_len)
    return np.array(
        [
            sum(r * np.convolve(h, x) for r, h, x in zip(ramps, row, sent, strict=True))
            for row in cir
        ]
    )


def training_samples(link, samples):
    """[rx, sample] The rows of r = S·h + n, from a frame that starts at sample 0."""
    training = link.training
    if link.guard == "cp":
        window = training.guard_len + np.arange(training.block_len)
    else:
        window = np.arange(training.block_len + training.guard_len)
    return samples[:, (link.frame.training_starts[:, None] + window).ravel()]


def linear_estimate(link, samples, loading):
    """[rx, tx, tap] (SᴴS + diag(loading))⁻¹·Sᴴ·r, with one loading for each tap."""
    s = training_matrix(link)
    normal = s.conj().T @ s + np.diag(np.tile(loading, link.total_tx_antennas))
    solution = np.linalg.solve(normal, s.conj().T @ training_samples(link, samples).T)
    return solution.T.reshape(link.rx_antennas, link.total_tx_antennas, link.taps)


def on_used_bins(link, cir):
    return np.fft.fft(cir, link.fft_len)[..., link.used_bins]


def error_db(measured, expected):
    return 10 * np.log10(np.sum(np.abs(measured - expected) ** 2) / np.sum(np.abs(expected) ** 2))
