"""The receiver's cost against the FFT size and the number of antennas."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from ..link import Link
from .flowgraphs import time_receiver
from .plan import Plan
from .signals import our_signal, recorded
from .timing import rates_in_turns


def scaling(plan: Plan) -> Iterator[dict[str, Any]]:
    """CPU nanoseconds to receive one sample of all antennas, from one transmit antenna"""
    # The payload grows with the FFT, so that every frame has about as many symbols.
    links = [Link(fft_len=n, payload_bytes=500 * n // 64) for n in plan.fft_lens]
    links += [Link(rx_antennas=n) for n in plan.rx_antennas if n > 1]
    with recorded(our_signal(links[0], plan), plan.samples) as for_smallest:
        smallest = partial(time_receiver, links[0], for_smallest)
        for link in links:
            with recorded(our_signal(link, plan), plan.samples) as recording:
                base, rate = rates_in_turns(
                    plan.runs, smallest, partial(time_receiver, link, recording)
                )
            size = {"fft_len": link.fft_len, "rx_antennas": link.rx_antennas}
            yield {**size, "ns": 1e3 / rate, "growth": 1.0 if link is links[0] else base / rate}
