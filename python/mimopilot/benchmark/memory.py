"""Peak memory of a receiving process."""

import multiprocessing
import re
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import pmt
from gnuradio import gr

from .._native import receiver
from ..link import Link
from .effort import Effort
from .signals import Recording, our_signal, recorded


class _Counter(gr.basic_block):
    def __init__(self) -> None:
        super().__init__("counter", None, None)
        self.count = 0
        self.message_port_register_in(pmt.intern("pdus"))
        self.set_msg_handler(pmt.intern("pdus"), self._add)

    def _add(self, _: Any) -> None:
        self.count += 1


def _receive(link: Link, recording: Recording) -> dict[str, Any]:
    top, block, counter = gr.top_block(), receiver(link), _Counter()
    recording.play_into(top, block)
    top.msg_connect(block, "pdus", counter, "pdus")
    top.run()
    if counter.count != recording.frames:
        raise RuntimeError(f"receiver decoded {counter.count} of {recording.frames} frames")
    # getrusage would give the parent's peak if that were higher.
    [kibibytes] = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return {"samples": recording.samples, "peak_mb": int(kibibytes) * 1024 / 1e6}


def memory(effort: Effort) -> Iterator[dict[str, Any]]:
    """Peak memory of a new Python process that receives 2x2 from files"""
    link, samples = Link.preset("2x2"), effort.samples // 4
    signal = our_signal(link, samples)
    for times in (1, 10):
        with (
            recorded(signal, times * samples) as recording,
            ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process,
        ):
            yield process.submit(_receive, link, recording).result()
