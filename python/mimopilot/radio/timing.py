"""Sets the clocks of devices, and waits for them."""

import time
import warnings
from collections.abc import Callable, Sequence

from gnuradio import uhd

from ..settings import SettingError
from .front_end import FrontEnd

_PULSE_TIMEOUT = 1.5
_AMBIGUOUS = 0.4
"""Seconds between a pulse and the host's second at which two hosts may name it differently."""


def wait_until(is_done: Callable[[], object], timeout: float) -> bool:
    deadline = time.monotonic() + timeout
    while True:
        # Asked once more after the deadline, in case this thread was kept waiting.
        is_over = time.monotonic() > deadline
        if is_done():
            return True
        if is_over:
            return False
        time.sleep(0.005)


def follows_pulse(device: FrontEnd) -> bool:
    sources = {device.block.get_time_source(board) for board in device.boards}
    return not sources <= {"internal", "none"}


def reset_time(device: FrontEnd) -> None:
    """To zero; or with a PPS to Unix time, which then is the same on all who share the pulse."""
    if follows_pulse(device):
        _set_at_pulse(device)
    elif len(device.boards) > 1:
        raise SettingError(
            "radio.time_source",
            f"the {len(device.boards)} motherboards of {device.name} need a common time; connect "
            "a PPS and a 10 MHz reference, and set this and radio.clock_source to external",
        )
    else:
        device.block.set_time_now(uhd.time_spec(0.0), 0)


def _last_pulses(device: FrontEnd) -> Sequence[float]:
    return [device.block.get_time_last_pps(board).get_real_secs() for board in device.boards]


def _await_pulse(device: FrontEnd) -> None:
    before = _last_pulses(device)

    def without_pulse() -> list[int]:
        return [board for board, last in enumerate(_last_pulses(device)) if last == before[board]]

    if not wait_until(lambda: not without_pulse(), _PULSE_TIMEOUT):
        raise RuntimeError(
            f"no PPS reaches motherboard {without_pulse()} of {device.name}; "
            "check the cable to PPS IN, or leave out radio.time_source"
        )


def _set_at_pulse(device: FrontEnd) -> None:
    _await_pulse(device)
    # A busy host may be a whole pulse late with the command, so the result is checked.
    for _ in range(3):
        device.block.set_time_next_pps(uhd.time_spec(round(_host_time_of_pulse(device)) + 1, 0.0))
        # Some devices note the pulse that sets their time by the old time, so the next one counts.
        _await_pulse(device)
        _await_pulse(device)
        host, pulses = _host_time_of_pulse(device), _last_pulses(device)
        if all(abs(pulse - round(host)) < 1e-3 for pulse in pulses):
            break
    else:
        raise RuntimeError(
            f"{device.name} does not take the time at its PPS; "
            "check that all motherboards have the same pulse, once a second"
        )
    if abs(host - round(host)) > _AMBIGUOUS:
        warnings.warn(
            "the PPS falls halfway between this host's seconds, so another host may count "
            "one second more or less; lock the PPS to GPS, and the hosts to NTP",
            stacklevel=1,
        )


def _host_time_of_pulse(device: FrontEnd) -> float:
    since = device.block.get_time_now(0).get_real_secs() - _last_pulses(device)[0]
    return time.time() - since
