"""A channel as the kernel takes it; channel_config.h describes each entry."""

from typing import Any

import numpy as np

from ..arrays import ComplexArray, FloatArray
from ..link import Link, check_link
from ..settings import under
from ..settings.number_table import number_table
from ..theory import tap_powers
from .channel import Channel
from .measured import MeasuredChannels

FORMAT_VERSION = 1


def _power(decibels: Any, off: float = 0) -> Any:
    decibels = np.array(decibels, dtype=float)
    return np.where(np.isnan(decibels), off, 10 ** (decibels / 10))


def _image(gain_db: Any, phase_deg: Any) -> Any:
    """I + j·g·Q is x + image·conj(x), but for a constant factor."""
    imbalance = 10 ** (gain_db / 20) * np.exp(1j * np.radians(phase_deg))
    return (1 - imbalance) / (1 + imbalance)


def user_gains(link: Link, channel: Channel) -> FloatArray:
    """[user] the mean power gain from any of its antennas to any receive antenna."""
    return _power(channel.each("power_db", link.users))


def signal_power(link: Link, channel: Channel) -> float:
    """A frame's mean power per sample at a receive antenna, averaged over the fading."""
    return link.frame.power * float(
        np.average(user_gains(link, channel), weights=link.user_antennas)
    )


def noise_power(link: Link, channel: Channel) -> float:
    """Per sample, as a mean over the receive antennas."""
    return signal_power(link, channel) / float(_power(channel.snr_db, off=np.inf))


def replayed_taps(link: Link, channel: Channel) -> ComplexArray:
    """[turn, rx, tx, tap] of a channel that is not Rayleigh."""
    if isinstance(channel.profile, MeasuredChannels):
        return channel.profile.taps(link)
    # A corner of a DFT matrix: its rows or its columns, whichever are fewer, are orthogonal.
    rx, tx = link.rx_antennas, link.total_tx_antennas
    return np.exp(-2j * np.pi * np.outer(range(rx), range(tx)) / max(rx, tx))[None, ..., None]


def mean_tap_powers(link: Link, channel: Channel) -> FloatArray:
    """[tap] the delay profile that theory is given for a channel."""
    if channel.is_rayleigh:
        return tap_powers(channel.profile)
    return np.mean(np.abs(replayed_taps(link, channel)) ** 2, axis=(0, 1, 2))


def _entries(link: Link, channel: Channel) -> dict[str, Any]:
    def each(key: str) -> FloatArray:
        return channel.each(key, link.users)

    powers = tap_powers(channel.profile) if channel.is_rayleigh else np.empty(0)
    replayed = np.empty(0) if channel.is_rayleigh else replayed_taps(link, channel)
    sent, received = link.frame.power / link.total_tx_antennas, signal_power(link, channel)
    noise = _power(channel.each("antenna_noise_db", link.rx_antennas))
    return {
        "channel_config": FORMAT_VERSION,
        "fft_len": link.fft_len,
        "sample_rate": link.sample_rate,
        "frame_len": link.frame_len,
        "reference": round(link.frame.training_centre),
        "longest_burst": 2 * link.frame_len + 4096,
        "occupancy": (link.tones + 2) / link.fft_len,
        "antennas": link.user_antennas,
        "gain": np.sqrt(user_gains(link, channel)),
        **{key: each(key) for key in ("cfo", "linewidth_hz", "doppler_hz", "delay", "clock_ppm")},
        "saturation": np.sqrt(sent * _power(each("clipping_db"), off=np.inf)),
        "tx_image": _image(each("tx_iq_gain_db"), each("tx_iq_phase_deg")),
        "tx_dc": np.sqrt(sent * _power(each("tx_dc_db"))) * 1j**0.5,
        "rx_antennas": link.rx_antennas,
        "taps": len(powers) or replayed.shape[-1],
        "tap_powers": powers,
        "replayed": replayed,
        "signal_power": received,
        "snr_db": np.inf if channel.snr_db is None else channel.snr_db,
        "noise_scale": noise / noise.mean(),
        "rx_linewidth_share": channel.rx_linewidth_share,
        "rx_image": _image(channel.rx_iq_gain_db, channel.rx_iq_phase_deg),
        "rx_dc": np.sqrt(received * _power(channel.dc_db)) * 1j**0.5,
        "interferer_power": received * _power(channel.interferer_db),
        "interferer_tone": channel.interferer_tone,
        "interferer_linewidth_hz": channel.interferer_linewidth_hz,
    }


def checked_channel(link: Link, channel: Any) -> Channel:
    """A `Channel` that suits `link`, from one or from its settings as a dictionary."""
    check_link(link)
    with under("channel"):
        checked = Channel.from_dict({} if channel is None else channel)
        checked.check(link)
    return checked


def config_text(link: Link, channel: Channel, truth_at: int | None = None) -> str:
    """What `kernel::parse_channel_config` reads: on each line, a key and its numbers.

    `truth_at` is the sample of a frame that its truth is of; by default the training's centre.
    """
    entries = _entries(link, checked_channel(link, channel))
    if truth_at is not None:
        entries["reference"] = truth_at
    return number_table(entries)
