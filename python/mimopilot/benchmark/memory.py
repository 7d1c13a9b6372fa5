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
from .flowgraphs import result_port
from .plan import Plan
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
    top.msg_connect(block, result_port(link), counter, "pdus")
    top.run()
    if counter.count < recording.least_decoded * (sent := recording.frames):
        raise RuntimeError(f"receiver delivered {counter.count} of {sent} frames")
    # getrusage would give the parent's peak if that were higher.
    [kibibytes] = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return {"samples": recording.samples, "peak_mb": int(kibibytes) * 1024 / 1e6}


def memory(plan: Plan) -> Iterator[dict[str, Any]]:
    """Peak memory of a new Python process that receives from files"""
    [(name, link)] = plan.links("2x2").items()
    signal = our_signal(link, plan)
    shorter = max(1, plan.samples // 4 // signal.samples.size) * signal.samples.size
    for samples in (shorter, 10 * shorter):
        with (
            recorded(signal, samples) as recording,
            ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process,
        ):
            yield {"case": name, **process.submit(_receive, link, recording).result()}
