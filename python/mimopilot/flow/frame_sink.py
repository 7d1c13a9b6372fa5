"""Python's end of the message port `frames`."""

from collections.abc import Callable
from typing import Any

import pmt
from gnuradio import gr

from ..signal_path import Frame
from .messages import read_frame

_PORT = pmt.intern("frames")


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


def print_frame(frame: Frame) -> None:
    """One line for a frame; an `on_frame` for `frame_sink`."""
    results = [
        "CRC failed" if payload is None else f"#{sequence} {len(payload)} bytes"
        for payload, sequence, decoded in zip(
            frame.payloads, frame.sequences, frame.decoded, strict=True
        )
        if decoded is not None
    ]
    cfo = " ".join(f"{each:+.3f}" for each in frame.cfo)
    line = f"start {frame.start:>10}  SNR {frame.snr_db:5.1f} dB  CFO {cfo}  {', '.join(results)}"
    print(line.rstrip(), flush=True)
