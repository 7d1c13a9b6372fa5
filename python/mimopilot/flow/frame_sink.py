"""Python's end of the message port `frames`."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pmt
from gnuradio import gr

from ..arrays import FloatArray
from ..decibels import decibels
from ..signal_path import Frame
from .messages import read_frame

_PORT = pmt.intern("frames")
_BARS = " .:-=+*#"
_BAR_STEP_DB = 4
_MOST_BARS = 32


class frame_sink(gr.basic_block):
    """Takes a receiver's `frames` messages, and keeps each as a `Frame` in the list `frames`.

    With `on_frame` it calls that instead, in the block's thread, and keeps nothing.
    """

    def __init__(self, on_frame: Callable[[Frame], object] | None = None) -> None:
        super().__init__("frame_sink", None, None)
        self.frames: list[Frame] = []
        self._on_frame = on_frame or self.frames.append
        self.message_port_register_in(_PORT)
        self.set_msg_handler(_PORT, self._take)

    def _take(self, message: Any) -> None:
        self._on_frame(read_frame(message))


def _payloads(frame: Frame) -> str:
    return ", ".join(
        "CRC failed" if payload is None else f"#{sequence} {len(payload)} bytes"
        for payload, sequence in zip(frame.payloads, frame.sequences, strict=True)
    )


def _bars(profile: FloatArray) -> str:
    """A character for each tap, or for each group of a long profile's taps."""
    groups = np.array_split(np.nan_to_num(profile), min(len(profile), _MOST_BARS))
    powers_db = decibels([group.max() for group in groups], floor=1e-30)
    steps_down = np.minimum((powers_db.max() - powers_db) // _BAR_STEP_DB, len(_BARS) - 1)
    return "".join(_BARS[-1 - int(steps)] for steps in steps_down)


def _sounding(frame: Frame) -> str:
    return (
        f"spread {frame.delay_spread:.2f} samples  condition {frame.condition_number:.2f}  "
        f"capacity {frame.capacity:.1f} bit/s/Hz  profile |{_bars(frame.delay_profile)}|"
    )


def print_frame(frame: Frame) -> None:
    """One line for a frame; an `on_frame` for `frame_sink`."""
    result = _sounding(frame) if frame.decoded[0] is None else _payloads(frame)
    cfo = " ".join(f"{each:+.3f}" for each in frame.cfo)
    print(f"start {frame.start:>10}  SNR {frame.snr_db:5.1f} dB  CFO {cfo}  {result}", flush=True)
