"""A channel as the kernel takes it; channel_config.h describes each entry."""

from typing import Any

import numpy as np

from ..arrays import FloatArray
from ..link import Link
from ..settings.number_table import number_table
from ..theory import tap_powers
from .channel import Channel, checked_channel
from .levels import from_db, replayed_taps, signal_power, user_gains
from .levels import mean_tap_powers as mean_tap_powers

FORMAT_VERSION = 1


def _image(gain_db: Any, phase_deg: Any) -> Any:
    """I + j·g·Q is x + image·conj(x), but for a constant factor."""
    imbalance = 10 ** (gain_db / 20) * np.exp(1j * np.radians(phase_deg))
    return (1 - imbalance) / (1 + imbalance)


def _entries(link: Link, channel: Channel) -> dict[str, Any]:
    def each(key: str) -> FloatArray:
        return channel.each(key, link.users)

    powers = tap_powers(channel.profile) if channel.is_rayleigh else np.empty(0)
    replayed = np.empty(0) if channel.is_rayleigh else replayed_taps(link, channel)
    sent, received = link.frame.power / link.total_tx_antennas, signal_power(link, channel)
    noise = from_db(channel.each("antenna_noise_db", link.rx_antennas))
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
        "saturation": np.sqrt(sent * from_db(each("clipping_db"), off=np.inf)),
        "tx_image": _image(each("tx_iq_gain_db"), each("tx_iq_phase_deg")),
        "tx_dc": np.sqrt(sent * from_db(each("tx_dc_db"))) * 1j**0.5,
        "rx_antennas": link.rx_antennas,
        "taps": len(powers) or replayed.shape[-1],
        "tap_powers": powers,
        "replayed": replayed,
        "signal_power": received,
        "snr_db": np.inf if channel.snr_db is None else channel.snr_db,
        "noise_scale": noise / noise.mean(),
        "rx_linewidth_share": channel.rx_linewidth_share,
        "rx_image": _image(channel.rx_iq_gain_db, channel.rx_iq_phase_deg),
        "rx_dc": np.sqrt(received * from_db(channel.dc_db)) * 1j**0.5,
        "interferer_power": received * from_db(channel.interferer_db),
        "interferer_tone": channel.interferer_tone,
        "interferer_linewidth_hz": channel.interferer_linewidth_hz,
    }


def config_text(link: Link, channel: Channel, truth_at: int | None = None) -> str:
    """What `kernel::parse_channel_config` reads: on each line, a key and its numbers.

    `truth_at` is the sample of a frame that its truth is of; by default the training's centre.
    """
    entries = _entries(link, checked_channel(link, channel))
    if truth_at is not None:
        entries["reference"] = truth_at
    return number_table(entries)
