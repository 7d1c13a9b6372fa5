"""`Radio`: the `radio` section of a setup."""

import re
from collections.abc import Mapping
from typing import Any

from ..settings import SettingError, Settings, setting, settings, shown, values

MAX_CHANNELS = 64
_NAMING_KEY = re.compile(r"type|serial|name|product|(addr|resource|serial|name)\d*")


def device_fields(arguments: str) -> dict[str, str]:
    """UHD's comma-separated device arguments as a dictionary."""
    pairs = (field.partition("=") for field in arguments.split(",") if field.strip())
    return {key.strip(): value.strip() for key, _, value in pairs}


def _device(value: Any) -> str | None:
    if isinstance(value, Mapping):
        value = ",".join(f"{key}={values.text(item)}" for key, item in value.items())
    if value is None or not values.text(value).strip():
        return None
    fields = device_fields(str(value))
    if any(not key or re.search(r"[\s;]", key) or "=" in item for key, item in fields.items()):
        raise ValueError(f"{shown(value)} is not key=value pairs with commas between them")
    # Without one of these UHD searches the whole network, and takes whichever radio answers.
    if not any(_NAMING_KEY.fullmatch(key) and item for key, item in fields.items()):
        raise ValueError(
            f"{shown(value)} names no device; give its type, serial or address, "
            "such as type=b200, serial=31A5F2B or addr=192.168.40.2"
        )
    return ",".join(f"{key}={item}" for key, item in fields.items())


def _channels(value: Any) -> tuple[int, ...]:
    if isinstance(value, str):
        value = value.split(",")  # As UHD's own tools take them.
    listed = value if values.is_list(value) else [value]
    channels = values.many(values.integer(0, 4 * MAX_CHANNELS), MAX_CHANNELS)(listed)
    if len(set(channels)) < len(channels):
        raise ValueError("names a channel twice; give each antenna its own")
    return channels


def _optional(parse: values.Parser[Any], doc: str) -> Any:
    return setting(values.optional(parse), None, doc=doc)


_gain = values.one_or_many(values.number(-200, 200, "dB"), MAX_CHANNELS)
_names = values.one_or_many(values.text, MAX_CHANNELS)


@settings
class Radio(Settings):
    """Which USRPs carry a link, and how they are set. The sample rate is the link's.

    Gains and antennas take one value, or a list with one for each channel. Subdevices and
    sources take one value, or a list with one for each motherboard.
    """

    device: str | None = setting(_device, None, doc="UHD device arguments, such as type=b200")
    tx_device: str | None = setting(_device, None, doc="The transmitting device, if not `device`")
    rx_device: str | None = setting(_device, None, doc="The receiving device, if not `device`")
    frequency: float | None = _optional(values.number(0, 1e12, "Hz"), "Carrier frequency in Hz")
    lo_offset: float = setting(
        values.number(-1e9, 1e9, "Hz"),
        0.0,
        doc="Hz between oscillator and carrier; over half the sample rate moves DC out of the band",
    )
    bandwidth: float | None = _optional(
        values.number(1, 1e10, "Hz"), "Analogue filter width in Hz; by default the device's choice"
    )
    tx_gain: float | tuple[float, ...] | None = _optional(
        _gain, "Transmit gain in dB; by default the middle of the device's range"
    )
    rx_gain: float | tuple[float, ...] | None = _optional(
        _gain, "Receive gain in dB; by default the middle of the device's range"
    )
    tx_antenna: str | tuple[str, ...] | None = _optional(_names, "Connector, such as TX/RX")
    rx_antenna: str | tuple[str, ...] | None = _optional(_names, "Connector, such as RX2")
    tx_subdev: str | tuple[str, ...] | None = _optional(_names, "Front ends, such as A:0 B:0")
    rx_subdev: str | tuple[str, ...] | None = _optional(_names, "Front ends, such as A:0 B:0")
    tx_channels: tuple[int, ...] | None = _optional(
        _channels, "The device's channel for each transmit antenna; by default 0, 1, …"
    )
    rx_channels: tuple[int, ...] | None = _optional(
        _channels, "The device's channel for each receive antenna; by default 0, 1, …"
    )
    clock_source: str | tuple[str, ...] | None = _optional(
        _names, "Frequency reference: internal, external or gpsdo"
    )
    time_source: str | tuple[str, ...] | None = _optional(
        _names, "Pulse per second: internal, external or gpsdo"
    )
    lock_timeout: float = setting(
        values.number(0, 3600, "s"), 3.0, doc="Seconds to wait for the reference and oscillators"
    )
    mode: str = setting(
        values.choice("burst", "continuous", aliases={"bursts": "burst"}),
        "burst",
        doc="A timed burst for each frame, or one continuous stream",
    )
    backoff_db: float = setting(
        values.number(0, 100, "dB"), 3.0, doc="How far the samples are turned down before sending"
    )
    padding: float = setting(
        values.number(0, 0.1, "s"),
        100e-6,
        doc="Seconds of zeros before and after a frame, for amplifier and filters to settle",
    )
    interval: float | None = _optional(
        values.number(0, 3600, "s"), "Seconds from one frame to the next; by default the least"
    )
    start_at: float | None = _optional(
        values.number(0, 1e10, "s"),
        "Unix time of the first frame, for radios on a shared PPS; by default at once",
    )

    def each(self, key: str, count: int, what: str = "antenna") -> tuple[Any, ...]:
        """A setting's value for each of `count`, or nothing if it is not set."""
        given = getattr(self, key)
        if not isinstance(given, tuple):
            return () if given is None else (given,) * count
        if len(given) != count:
            raise SettingError(
                f"radio.{key}", f"has {len(given)} values; give one for each {what} ({count})"
            )
        return given

    def device_for(self, end: str) -> str:
        """The device arguments of end `tx` or `rx`. Refuses until device and frequency are set."""
        arguments = getattr(self, f"{end}_device") or self.device
        if arguments is None:
            raise SettingError(
                "radio.device",
                "is missing; name one, as in --device type=b200, "
                "or type=mimopilot_sim for the simulated USRP",
            )
        if self.frequency is None:
            raise SettingError(
                "radio.frequency",
                "is missing; give one that you may use, as in --frequency 2.45e9",
            )
        return str(arguments)
