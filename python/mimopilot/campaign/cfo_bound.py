"""The Cramér–Rao bound that a campaign sets beside the error of `Frame.cfo`."""

import numpy as np

from .._native import kernel
from ..link import Link
from ..simulation import Channel, noise_power
from ..simulation.levels import user_gains


def cfo_bound(link: Link, channel: Channel) -> float | None:
    """The least RMS error, in spacings, from preamble, training and pilots at the mean SNR.

    The channel's phase is unknown, so the information is 2·Σ|s|²·(t − t̄)²/σ² for each receive
    antenna, with t the time in radians a spacing and t̄ the centre of the known energy.
    """
    radians = 2 * np.pi * np.arange(link.frame_len) / link.fft_len
    variances = []
    for user, gain in enumerate(user_gains(link, channel)):
        inserter = kernel.training_inserter(link, user)
        without_data = inserter.process(np.zeros(inserter.input_size(), np.complex64))
        energy = np.sum(np.abs(kernel.framer(link, user).process(without_data)) ** 2, axis=0)
        spread = np.sum(energy * (radians - np.average(radians, weights=energy)) ** 2)
        variances.append(noise_power(link, channel) / (2 * link.rx_antennas * gain * spread))
    return float(np.sqrt(np.mean(variances))) or None
