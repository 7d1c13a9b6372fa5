"""The time from a frame's last sample to its PDU."""

import threading
import time
from collections import deque
from collections.abc import Iterator
from typing import Any

import numpy as np
import pmt
from gnuradio import gr

from .._native import receiver
from ..arrays import ComplexArray
from ..link import Link
from .plan import Plan
from .signals import GAP, our_signal

_PACKET, _LAST_PACKET = 2048, 256
_IDLE_SECONDS = 0.002
_TIMEOUT_SECONDS = 10


class _Radio(gr.sync_block):
    """Hands over each frame's last packet when the receiver is idle, and times the PDU."""

    def __init__(self, bursts: list[ComplexArray]) -> None:
        super().__init__("radio", None, [np.complex64] * len(bursts[0]))
        self._packets: deque[tuple[ComplexArray, bool]] = deque()
        for burst in bursts:
            early, last = np.hsplit(burst, [-_LAST_PACKET])
            cuts = list(range(_PACKET, early.shape[1], _PACKET))
            self._packets += [*((packet, False) for packet in np.hsplit(early, cuts)), (last, True)]
        self._awaited = False
        self.sent_at = 0.0
        self.answered = threading.Semaphore(0)
        self.set_min_noutput_items(_PACKET)

    def work(self, _: Any, outputs: list[ComplexArray]) -> int:
        if self._awaited and not self.answered.acquire(timeout=_TIMEOUT_SECONDS):
            return -1
        if not self._packets:
            return -1
        packet, self._awaited = self._packets.popleft()
        if self._awaited:
            time.sleep(_IDLE_SECONDS)
        for output, row in zip(outputs, packet, strict=True):
            output[: len(row)] = row
        self.sent_at = time.perf_counter()
        return packet.shape[1]


class _Stopwatch(gr.basic_block):
    def __init__(self, radio: _Radio, users: int) -> None:
        super().__init__("stopwatch", None, None)
        self._radio, self._users, self._count = radio, users, 0
        self.delays: list[float] = []
        self.message_port_register_in(pmt.intern("pdus"))
        self.set_msg_handler(pmt.intern("pdus"), self._note)

    def _note(self, _: Any) -> None:
        self._count += 1
        if self._count % self._users == 0:
            self.delays.append(time.perf_counter() - self._radio.sent_at)
            self._radio.answered.release()


def _delays(link: Link, plan: Plan) -> list[float]:
    samples, period = our_signal(link, plan).samples, link.frame_len + GAP
    ends = range(GAP // 2 + link.frame_len, samples.shape[1], period)
    bursts = np.hsplit(samples, list(ends))[:-1]
    top, radio, block = gr.top_block(), _Radio(bursts), receiver(link)
    stopwatch = _Stopwatch(radio, link.users)
    for antenna in range(link.rx_antennas):
        top.connect((radio, antenna), (block, antenna))
    top.msg_connect(block, "pdus", stopwatch, "pdus")
    top.run()
    if len(stopwatch.delays) < len(bursts):
        raise RuntimeError("the receiver did not deliver a frame on its last sample")
    return stopwatch.delays


def delay(plan: Plan) -> Iterator[dict[str, Any]]:
    """Microseconds from a frame's last sample to its PDU's arrival in a Python block"""
    for name, link in plan.links("1x1", "2x2").items():
        if link.payload_bytes:
            delays = 1e6 * np.array(_delays(link, plan))
            yield {"case": name, "median_us": np.median(delays), "worst_us": delays.max()}
