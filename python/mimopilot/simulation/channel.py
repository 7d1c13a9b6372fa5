"""`Channel`: the settings of the simulated channel."""

import math
from typing import Any

import numpy as np

from ..arrays import FloatArray
from ..link import Link, check_link
from ..link.link import MAX_FFT_LEN, MAX_RX_ANTENNAS, MAX_TX_ANTENNAS
from ..settings import SettingError, Settings, setting, settings, under, values
from ..theory import Profile, tap_powers
from .measured import MeasuredChannels
from .profile_files import parse_profile_or_file

MAX_DELAY = 8192
MAX_DB = 200
MAX_MOVING_TAPS = 1 << 17

PerUser = float | tuple[float, ...]

_decibels = values.number(-MAX_DB, MAX_DB, "dB")


def _level(never: float) -> values.Parser[float | None]:
    """A level in dB, or None for an effect that is off, as it is at the level `never`."""
    spellings = ("none", "off", str(never), str(never).replace("inf", "infinity"))
    return lambda value: None if str(value).lower() in spellings else _decibels(value)


def _per_user(parse: values.Parser[Any], doc: str, default: Any = 0) -> Any:
    return setting(values.one_or_many(parse, MAX_TX_ANTENNAS), default, doc=doc)


_iq_gain = values.number(-20, 20, "dB")
_iq_phase = values.number(-60, 60, "deg")
_spacings = values.number(-MAX_FFT_LEN, MAX_FFT_LEN)
_hertz = values.number(0, 1e12, "Hz")


@settings
class Channel(Settings):
    """A simulated MIMO channel, with the faults of the radios at its ends.

    The transmitters' settings take one value for all users, or a list with one for each.
    """

    snr_db: float | None = setting(
        _level(math.inf), 20, doc="Mean received power over noise power; none for no noise"
    )
    profile: Profile | MeasuredChannels = setting(
        parse_profile_or_file,
        "exponential",
        doc="awgn, exponential, hiperlan2-b, tap powers in dB, or a file of them or of channels",
    )
    cfo: PerUser = _per_user(_spacings, "Carrier offset in subcarrier spacings")
    linewidth_hz: PerUser = _per_user(
        _hertz, "Two-sided 3 dB width of the Wiener phase noise of both ends together"
    )
    rx_linewidth_share: float = setting(
        values.number(0, 1), 0.5, doc="The receiver's part of the smallest linewidth_hz"
    )
    doppler_hz: PerUser = _per_user(_hertz, "Largest Doppler shift; 0 gives new taps each frame")
    delay: PerUser = _per_user(values.number(0, MAX_DELAY), "In samples; may be fractional")
    clock_ppm: PerUser = _per_user(
        values.number(-1000, 1000, "ppm"), "Positive when the transmitter's clock is the faster"
    )
    power_db: PerUser = _per_user(_decibels, "Gain of a user's path; snr_db is of all together")
    clipping_db: PerUser | None = _per_user(
        _level(math.inf), "The amplifier's limit over an antenna's mean power", None
    )
    tx_dc_db: PerUser | None = _per_user(
        _level(-math.inf), "Carrier leak over an antenna's mean power", None
    )
    tx_iq_gain_db: PerUser = _per_user(_iq_gain, "Gain of the transmitter's Q over its I")
    tx_iq_phase_deg: PerUser = _per_user(_iq_phase, "The transmitter's error of quadrature")
    dc_db: float | None = setting(
        _level(-math.inf), None, doc="The receiver's DC offset over the mean received power"
    )
    rx_iq_gain_db: float = setting(_iq_gain, 0, doc="Gain of the receiver's Q over its I")
    rx_iq_phase_deg: float = setting(_iq_phase, 0, doc="The receiver's error of quadrature")
    antenna_noise_db: float | tuple[float, ...] = setting(
        values.one_or_many(_decibels, MAX_RX_ANTENNAS),
        0,
        doc="Relative noise power of each receive antenna; snr_db refers to their mean",
    )
    interferer_db: float | None = setting(
        _level(-math.inf), None, doc="Power of an interfering carrier over the mean received power"
    )
    interferer_tone: float = setting(_spacings, 10.3, doc="Its frequency in subcarrier spacings")
    interferer_linewidth_hz: float = setting(_hertz, 0, doc="Its two-sided 3 dB width")

    def _complete(self) -> None:
        if np.any(self.doppler_hz) and not self.is_rayleigh:
            raise SettingError(
                "doppler_hz", "needs Rayleigh taps; set it to 0, or use a profile of tap powers"
            )

    @property
    def is_rayleigh(self) -> bool:
        return self.profile != "awgn" and not isinstance(self.profile, MeasuredChannels)

    def check(self, link: Link) -> None:
        """Raise SettingError if this channel cannot carry `link`."""
        for key in self.docs():
            if key == "antenna_noise_db":
                self.each(key, link.rx_antennas, "receive antenna")
            elif key != "profile" and isinstance(getattr(self, key), tuple):
                self.each(key, link.users)
        limits = {
            "cfo": (link.fft_len / 2, "half of fft_len; it is in subcarrier spacings, not Hz"),
            "doppler_hz": (link.sample_rate / 100, "a hundredth of the sample rate"),
            "linewidth_hz": (link.sample_rate, "the sample rate"),
            "interferer_linewidth_hz": (link.sample_rate, "the sample rate"),
        }
        if self.interferer_db is not None:
            limits["interferer_tone"] = limits["cfo"]
        for key, (limit, reason) in limits.items():
            if np.abs(getattr(self, key)).max() > limit:
                raise SettingError(key, f"is more than {reason}; use at most {limit:g}")
        if isinstance(self.profile, MeasuredChannels):
            self.profile.check(link)
        elif np.any(self.doppler_hz):
            moving = link.rx_antennas * link.total_tx_antennas * len(tap_powers(self.profile))
            if moving > MAX_MOVING_TAPS:
                raise SettingError(
                    "doppler_hz",
                    f"would move {moving} taps over all antennas, past the limit of "
                    f"{MAX_MOVING_TAPS}; use a shorter profile or fewer antennas",
                )

    def each(self, key: str, count: int, what: str = "user") -> FloatArray:
        """A setting with one value for each user; NaN where it is off."""
        given = np.array(getattr(self, key), dtype=float).ravel()
        if len(given) not in (1, count):
            raise SettingError(
                key, f"has {len(given)} values; give one, or one for each {what} ({count})"
            )
        return np.broadcast_to(given, count)


def checked_channel(link: Link, channel: Any) -> Channel:
    """A `Channel` that suits `link`, from one or from its settings as a dictionary."""
    check_link(link)
    with under("channel"):
        checked = Channel.from_dict({} if channel is None else channel)
        checked.check(link)
    return checked
