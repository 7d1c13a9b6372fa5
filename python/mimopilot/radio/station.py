"""Radio set-up, from device arguments to locked oscillators. Commands and blocks share it."""

import math
import warnings
from collections.abc import Sequence
from contextlib import ExitStack
from typing import Any

from gnuradio import uhd

from ..link import Link
from ..settings import SettingError, under, values
from .front_end import FrontEnd
from .radio import Radio
from .rig import Rig
from .schedule import START_LEAD, Schedule
from .simulated import with_channel
from .timing import follows_pulse, reset_time, wait_until

_TUNING_LEAD = 0.1
_TUNING = {"frequency", "lo_offset"}
_ADJUSTABLE = {*_TUNING, "tx_gain", "rx_gain"}


class Station:
    """This host's USRPs, ready to send for `users` and, if `receives`, to receive.

    `tx` and `rx` are those ends. `link` has the sample rate that the devices took.
    Nothing is sent here.
    """

    def __init__(self, rig: Rig, users: Sequence[int], receives: bool) -> None:
        link, radio = rig.link, rig.radio
        with under("user"):
            self.users = sorted({values.integer(0, link.users - 1)(user) for user in users})
        antennas = {
            "tx": sum(link.user_antennas[user] for user in self.users),
            "rx": link.rx_antennas if receives else 0,
        }
        names = {side: radio.device_for(side) for side, count in antennas.items() if count}
        self.radio = radio
        with ExitStack() as stack:
            arguments = {
                name: stack.enter_context(with_channel(name, rig)) for name in set(names.values())
            }
            self._ends = {
                side: FrontEnd(side, radio, antennas[side], arguments[name])
                for side, name in names.items()
            }
        # In this order: a new reference or master clock disturbs the time, and tuning needs it.
        # A B210 chooses its master clock again when a stream is opened, which may change its rate
        # and does reset its filters.
        devices = {end.name: end for end in self._ends.values()}.values()
        for device in devices:
            device.set_sources()
            self._await_reference(device)
        for end in self._ends.values():
            end.set_channels()
            end.set_rate(link.sample_rate)
        for end in self._ends.values():
            end.open_stream()
        for end in self._ends.values():
            end.set_rate(link.sample_rate)
            end.set_filters()
            end.set_gains()
        self.link = self._at_device_rate(link)
        self.schedule = Schedule.of(self.link, radio)
        for device in devices:
            reset_time(device)
        for end, when in self._tune().items():
            self._await_oscillators(end, when)
        self._read_back = {side: end.read_back() for side, end in self._ends.items()}

    @property
    def tx(self) -> FrontEnd:
        return self._ends["tx"]

    @property
    def rx(self) -> FrontEnd:
        return self._ends["rx"]

    def read_back(self) -> dict[str, Any]:
        """What was asked for, and under `tx` and `rx` what the devices made of it."""
        return {"requested": self.radio.to_dict(), **self._read_back}

    def adjust(self, radio: Radio) -> None:
        """Follow new gains or a new frequency. It does not wait, as streams may be running.

        What is refused leaves the devices as they were.
        """
        before = self.radio.to_dict()
        changed = {key for key, value in radio.to_dict().items() if value != before[key]}
        if fixed := sorted(changed - _ADJUSTABLE):
            raise SettingError(f"radio.{fixed[0]}", "cannot change once the radio is set up")
        for side in self._ends:
            radio.device_for(side)
        try:
            self._follow(radio, retune=bool(changed & _TUNING))
        except SettingError:
            self._follow(self.radio, retune=bool(changed & _TUNING))
            raise
        self.radio = radio
        self._read_back = {side: end.read_back() for side, end in self._ends.items()}

    def first_slot(self) -> int:
        """When the first burst can go, in samples of the transmitter's time.

        On a PPS, bursts keep to a grid that is the same for every host, so users' frames coincide
        whenever each was started.
        """
        rate, period = self.link.sample_rate, self.schedule.period
        earliest = self.tx.now() + math.ceil(START_LEAD * rate)
        if self.radio.start_at is None:
            return earliest + -earliest % period if follows_pulse(self.tx) else earliest
        if not follows_pulse(self.tx):
            raise SettingError("radio.start_at", "needs a PPS; set radio.time_source as well")
        slot = uhd.time_spec(self.radio.start_at).to_ticks(rate) - self.schedule.padding
        if slot < earliest:
            raise SettingError(
                "radio.start_at",
                f"is {(earliest - slot) / rate:.1f} s too early; give a Unix time that leaves "
                "some seconds for set-up, as `date +%s -d '+20 sec'` prints",
            )
        return slot

    def close(self) -> None:
        """Let go of the devices, which UHD closes when their last block goes."""
        for end in self._ends.values():
            end.block = None

    def _follow(self, radio: Radio, retune: bool) -> None:
        for end in self._ends.values():
            end.radio = radio
            end.set_gains()
        if retune:
            self._tune()

    def _await_reference(self, device: FrontEnd) -> None:
        if not wait_until(lambda: not device.unlocked_references(), self.radio.lock_timeout):
            raise RuntimeError(
                f"motherboard {device.unlocked_references()} of {device.name} did not lock to its "
                f"reference in {self.radio.lock_timeout:g} s; check the 10 MHz at REF IN or the "
                "GPS antenna, raise radio.lock_timeout, or set radio.clock_source to internal"
            )

    def _at_device_rate(self, link: Link) -> Link:
        rates = [end.rate for end in self._ends.values()]
        if not math.isclose(min(rates), max(rates), rel_tol=1e-6):
            raise SettingError(
                "link.sample_rate",
                f"the transmitter makes {rates[0]:.10g} Hz of it and the receiver {rates[1]:.10g}; "
                "choose a rate that divides both master clocks",
            )
        if not math.isclose(rates[0], link.sample_rate, rel_tol=1e-6):
            warnings.warn(
                f"link.sample_rate: the device makes {rates[0]:.10g} Hz of {link.sample_rate:.10g}"
                "; that is used, and the other end must have the same",
                stacklevel=1,
            )
        return link if rates[0] == link.sample_rate else link.replace(sample_rate=rates[0])

    def _tune(self) -> dict[FrontEnd, int]:
        """Returns when each end does so, in samples of its device's time."""
        times = {}
        for end in self._ends.values():
            times[end] = end.now() + round(_TUNING_LEAD * end.rate)
            end.tune(times[end])
        return times

    def _await_oscillators(self, end: FrontEnd, when: int) -> None:
        if not wait_until(lambda: end.now() > when, _TUNING_LEAD + 1):
            raise RuntimeError(f"the clock of {end.name} stands still; switch it off and on")
        if not wait_until(lambda: not end.unlocked_oscillators(), self.radio.lock_timeout):
            raise RuntimeError(
                f"the oscillator of {end.side} channel {end.unlocked_oscillators()} of {end.name} "
                f"did not lock in {self.radio.lock_timeout:g} s; check the reference, "
                "or try another radio.frequency"
            )
