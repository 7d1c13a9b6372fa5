"""One end of a link on a USRP: gr-uhd's sink or source, and its settings."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from gnuradio import uhd

from ..settings import SettingError, suggestion
from .radio import Radio

LENGTH_TAG = "packet_len"
_UHD_ERRORS = RuntimeError, ValueError, IndexError
_MOST_RATE_ERROR = 0.1
_MOST_FREQUENCY_ERROR = 1e3
_BUFFER_SAMPLES = 1 << 19
"""Room for the host to fall behind a source."""


def _reason(error: Exception) -> str:
    return re.sub(r"^(\w+Error: )+", "", " ".join(str(error).split()))


@contextmanager
def _refusal_of(key: str) -> Iterator[None]:
    try:
        yield
    except SettingError:
        raise
    except _UHD_ERRORS as error:
        raise SettingError(key, f"the device refuses it: {_reason(error)}") from None


class FrontEnd:
    """End `side`, "tx" or "rx", with `antennas` channels. `block` is gr-uhd's."""

    def __init__(self, side: str, radio: Radio, antennas: int, arguments: str) -> None:
        self.side, self.name = side, radio.device_for(side)
        self.radio, self._antennas = radio, range(antennas)
        self._channels = list(self.radio.each(f"{side}_channels", antennas) or self._antennas)
        self.block = self._open(arguments)
        self.boards = range(self.block.get_num_mboards())

    def set_sources(self) -> None:
        for kind in ("clock", "time"):
            key = f"{kind}_source"
            for board, name in enumerate(self.radio.each(key, len(self.boards), "motherboard")):
                source = self._choice(key, name, getattr(self.block, f"get_{key}s")(board))
                with _refusal_of(f"radio.{key}"):
                    getattr(self.block, f"set_{key}")(source, board)

    def set_channels(self) -> None:
        """Subdevices and connectors."""
        key = f"{self.side}_subdev"
        for board, spec in enumerate(self.radio.each(key, len(self.boards), "motherboard")):
            with _refusal_of(f"radio.{key}"):
                self.block.set_subdev_spec(spec, board)
        present = sum(len(self.block.get_subdev_spec(board).split()) for board in self.boards)
        if max(self._channels) >= present:
            raise self._too_few_channels(f"has {present}")
        key = f"{self.side}_antenna"
        for antenna, name in enumerate(self.radio.each(key, len(self._antennas))):
            connector = self._choice(key, name, self.block.get_antennas(antenna))
            self.block.set_antenna(connector, antenna)

    def set_filters(self) -> None:
        for antenna, width in enumerate(self.radio.each("bandwidth", len(self._antennas))):
            with _refusal_of("radio.bandwidth"):
                self.block.set_bandwidth(width, antenna)

    def set_rate(self, rate: float) -> None:
        with _refusal_of("link.sample_rate"):
            self.block.set_samp_rate(rate)
        self.rate = self.block.get_samp_rate()
        if abs(self.rate / rate - 1) > _MOST_RATE_ERROR:
            raise SettingError(
                "link.sample_rate",
                f"{self.name} cannot run at {rate / 1e6:g} MS/s; use its nearest, "
                f"{self.rate / 1e6:g} MS/s, or give it another master_clock_rate",
            )

    def tune(self, when: int) -> None:
        """All channels at sample `when` of the device's time, so that they stay aligned."""
        wanted, reach = self.radio.frequency or 0, self.block.get_freq_range(0)
        # UHD tunes as near as it can, which may be a band that the user must not send in.
        unreachable = SettingError(
            "radio.frequency",
            f"{self.name} cannot tune to {wanted / 1e6:g} MHz; it reaches from about "
            f"{reach.start() / 1e6:.0f} to {reach.stop() / 1e6:.0f} MHz, less any "
            "radio.lo_offset. The setting is in Hz, as in 2.45e9",
        )
        if not reach.start() <= wanted <= reach.stop():
            raise unreachable
        request = uhd.tune_request(wanted, self.radio.lo_offset)
        self.block.set_command_time(uhd.time_spec.from_ticks(when, self.rate), uhd.ALL_MBOARDS)
        try:
            with _refusal_of("radio.frequency"):
                for antenna in self._antennas:
                    self.block.set_center_freq(request, antenna)
        finally:
            self.block.clear_command_time(uhd.ALL_MBOARDS)
        tuned = map(self.block.get_center_freq, self._antennas)
        if any(abs(frequency - wanted) > _MOST_FREQUENCY_ERROR for frequency in tuned):
            raise unreachable

    def unlocked_references(self) -> list[int]:
        """Motherboards. On its internal reference a B210 always reads as unlocked."""
        sensors = {"internal": None, "mimo": "mimo_locked"}
        return [
            board
            for board in self.boards
            if (name := sensors.get(self.block.get_clock_source(board), "ref_locked"))
            in self.block.get_mboard_sensor_names(board)
            and not self.block.get_mboard_sensor(name, board).to_bool()
        ]

    def unlocked_oscillators(self) -> list[int]:
        """The device's channels."""
        return [
            channel
            for antenna, channel in enumerate(self._channels)
            if "lo_locked" in self.block.get_sensor_names(antenna)
            and not self.block.get_sensor("lo_locked", antenna).to_bool()
        ]

    def open_stream(self) -> None:
        """gr-uhd would do this in the block's thread, where an error hangs the flowgraph."""
        try:
            self.block.start()
        except _UHD_ERRORS as error:
            raise ValueError(
                f"{self.name} cannot stream {len(self._channels)} {self.side} channels at this "
                f"rate: {_reason(error)}. Change the link's antennas or its sample_rate"
            ) from None
        if self.side == "rx":
            for port in self._antennas:
                self.block.set_min_output_buffer(port, _BUFFER_SAMPLES)
            # By default it returns after each packet. This is 10 ms at a time.
            self.block.set_recv_timeout(0.1, False)
            self.block.set_max_noutput_items(min(max(round(self.rate / 100), 1024), 1 << 16))

    def start_receiving(self, when: int) -> None:
        """All channels at sample `when` of the device's time."""
        command = uhd.stream_cmd(uhd.STREAM_MODE_START_CONTINUOUS)
        command.stream_now = False
        command.time_spec = uhd.time_spec.from_ticks(when, self.rate)
        self.block.issue_stream_cmd(command)

    def now(self) -> int:
        """The device's time, in samples."""
        return self.block.get_time_now(0).to_ticks(self.rate)

    def read_back(self) -> dict[str, Any]:
        """The settings as the device has them."""
        block = self.block
        of_channels = {
            "frequency": block.get_center_freq,
            "gain": block.get_gain,
            "antenna": block.get_antenna,
            "bandwidth": block.get_bandwidth,
        }
        of_boards = {
            "subdev": block.get_subdev_spec,
            "clock_source": block.get_clock_source,
            "time_source": block.get_time_source,
            "master_clock_rate": block.get_clock_rate,
        }
        info = block.get_usrp_info(0)
        return {
            "device": self.name,
            "model": info.get("mboard_id", ""),
            "serial": info.get("mboard_serial", ""),
            "sample_rate": block.get_samp_rate(),
            "channels": self._channels,
            **{key: list(map(read, self._antennas)) for key, read in of_channels.items()},
            **{key: list(map(read, self.boards)) for key, read in of_boards.items()},
        }

    def _open(self, arguments: str) -> Any:
        # By default a device sends what is left of a late burst, which is of no use to anyone.
        # A B210 can be told otherwise; an X310 or N310 ignores this.
        policy = "next_burst" if self.radio.mode == "burst" else "next_packet"
        extra = f"underflow_policy={policy}" if self.side == "tx" else ""
        stream = uhd.stream_args("fc32", "", uhd.device_addr(extra), self._channels)
        try:
            if self.side == "tx":
                return uhd.usrp_sink(arguments, stream, LENGTH_TAG)
            return uhd.usrp_source(arguments, stream, issue_stream_cmd_on_start=False)
        except _UHD_ERRORS as error:
            reason = _reason(error)
        if re.search("No (RFNoC )?devices found", reason):
            raise RuntimeError(
                f"no device answers to {self.name}; check its power, its cable and these "
                "arguments, that no other program has it open, and that uhd_images_downloader "
                "has been run"
            )
        if re.search("out of range for configured|Invalid [RT]X channel", reason):
            raise self._too_few_channels("has too few")
        raise RuntimeError(f"cannot open {self.name}: {reason}")

    def set_gains(self) -> None:
        key = f"{self.side}_gain"
        given = self.radio.each(key, len(self._antennas))
        for antenna in self._antennas:
            reach = self.block.get_gain_range(antenna)
            low, high = reach.start(), reach.stop()
            gain = given[antenna] if given else (low + high) / 2
            if not low <= gain <= high:
                warnings.warn(
                    f"radio.{key}: {self.name} has {low:g} to {high:g} dB, "
                    f"so {gain:g} becomes {reach.clip(gain):g}",
                    stacklevel=1,
                )
            self.block.set_gain(reach.clip(gain), antenna)

    def _choice(self, key: str, name: str, names: list[str]) -> str:
        """The device's own spelling of a name in any letter case."""
        for each in names:
            if each.lower() == name.lower():
                return each
        raise SettingError(
            f"radio.{key}", f"{self.name} has no {name!r}; {suggestion(name, names)}"
        )

    def _too_few_channels(self, has: str) -> ValueError:
        return ValueError(
            f"{self.name} {has} {self.side} channels, and the link needs "
            f"{max(self._channels) + 1}; use fewer link.{self.side}_antennas, add a motherboard, "
            f"or check radio.{self.side}_subdev and radio.{self.side}_channels"
        )
