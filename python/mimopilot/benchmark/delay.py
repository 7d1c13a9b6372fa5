"""The time from a frame's last sample to its PDU."""

import threading
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
import pmt
from gnuradio import gr

from .._native import receiver
from ..arrays import ComplexArray
from ..link import Link
from .effort import Effort
from .signals import GAP, our_signal

_LAST_PACKET = 256
_TIMEOUT_SECONDS = 10


class _Radio(gr.sync_block):
    """Hands over each frame's last packet when the receiver is idle, and times the PDU."""

    def __init__(self, bursts: list[ComplexArray]) -> None:
        super().__init__("radio", None, [np.complex64] * len(bursts[0]))
        self._pieces = [part for burst in bursts for part in np.hsplit(burst, [-_LAST_PACKET])]
        self._awaited = False
        self.sent_at: list[float] = []
        self.answered = threading.Semaphore(0)

    def work(self, _: Any, outputs: list[ComplexArray]) -> int:
        if self._awaited and not self.answered.acquire(timeout=_TIMEOUT_SECONDS):
            return -1
        if not self._pieces:
            return -1
        piece = self._pieces.pop(0)
        self._awaited = len(self._pieces) % 2 == 0
        if self._awaited:
            time.sleep(0.002)
        for output, row in zip(outputs, piece, strict=True):
            output[: len(row)] = row
        if self._awaited:
            self.sent_at.append(time.perf_counter())
        return piece.shape[1]


class _Stopwatch(gr.basic_block):
    def __init__(self, radio: _Radio) -> None:
        super().__init__("stopwatch", None, None)
        self._radio = radio
        self.delays: list[float] = []
        self.message_port_register_in(pmt.intern("pdus"))
        self.set_msg_handler(pmt.intern("pdus"), self._note)

    def _note(self, _: Any) -> None:
        self.delays.append(time.perf_counter() - self._radio.sent_at[-1])
        self._radio.answered.release()


def _delays(link: Link, effort: Effort) -> list[float]:
    samples, period = our_signal(link, effort.samples).samples, link.frame_len + GAP
    ends = range(GAP // 2 + link.frame_len, samples.shape[1], period)
    bursts = np.hsplit(samples, list(ends))[:-1]
    top, radio, block = gr.top_block(), _Radio(bursts), receiver(link)
    stopwatch = _Stopwatch(radio)
    for antenna in range(link.rx_antennas):
        top.connect((radio, antenna), (block, antenna))
    top.msg_connect(block, "pdus", stopwatch, "pdus")
    top.run()
    if len(stopwatch.delays) < len(bursts):
        raise RuntimeError("the receiver did not deliver a frame on its last sample; run the tests")
    return stopwatch.delays


def delay(effort: Effort) -> Iterator[dict[str, Any]]:
    """Microseconds from a frame's last sample to its PDU's arrival in a Python block"""
    for name in ("1x1", "2x2"):
        delays = 1e6 * np.array(_delays(Link.preset(name), effort))
        yield {"case": name, "median_us": np.median(delays), "worst_us": delays.max()}
