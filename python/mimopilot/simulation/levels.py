"""What a channel's settings come to on a link: gains, signal and noise power, and taps."""

from typing import Any

import numpy as np

from ..arrays import ComplexArray, FloatArray
from ..link import Link
from ..theory import tap_powers
from .channel import Channel
from .measured import MeasuredChannels


def from_db(decibels: Any, off: float = 0) -> Any:
    """The power of a setting in dB, or `off` where it is not set."""
    decibels = np.array(decibels, dtype=float)
    return np.where(np.isnan(decibels), off, 10 ** (decibels / 10))


def user_gains(link: Link, channel: Channel) -> FloatArray:
    """[user] the mean power gain from any of its antennas to any receive antenna."""
    return from_db(channel.each("power_db", link.users))


def signal_power(link: Link, channel: Channel) -> float:
    """A frame's mean power per sample at a receive antenna, averaged over the fading."""
    return link.frame.power * float(
        np.average(user_gains(link, channel), weights=link.user_antennas)
    )


def noise_power(link: Link, channel: Channel) -> float:
    """Per sample, as a mean over the receive antennas."""
    return signal_power(link, channel) / float(from_db(channel.snr_db, off=np.inf))


def awgn_matrix(link: Link) -> ComplexArray:
    """[rx, tx] a corner of a DFT matrix, whose rows or columns, the fewer, are orthogonal."""
    rx, tx = link.rx_antennas, link.total_tx_antennas
    return np.exp(-2j * np.pi * np.outer(range(rx), range(tx)) / max(rx, tx))


def replayed_taps(link: Link, channel: Channel) -> ComplexArray:
    """[turn, rx, tx, tap] of a channel that is not Rayleigh."""
    if isinstance(channel.profile, MeasuredChannels):
        return channel.profile.taps(link)
    return awgn_matrix(link)[None, ..., None]


def mean_tap_powers(link: Link, channel: Channel) -> FloatArray:
    """[tap] the delay profile that theory is given for a channel."""
    if channel.is_rayleigh:
        return tap_powers(channel.profile)
    return np.mean(np.abs(replayed_taps(link, channel)) ** 2, axis=(0, 1, 2))
