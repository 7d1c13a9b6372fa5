"""The receiver's cost against the FFT size and the number of antennas."""

from collections.abc import Iterator
from typing import Any

from ..link import Link
from .flowgraphs import receiver_rate
from .plan import Plan
from .signals import our_signal, recorded


def scaling(plan: Plan) -> Iterator[dict[str, Any]]:
    """CPU nanoseconds to receive one sample of all antennas, from one transmit antenna"""
    # The payload grows with the FFT, so that every frame has about as many symbols.
    links = [Link(fft_len=n, payload_bytes=500 * n // 64) for n in plan.fft_lens]
    links += [Link(rx_antennas=n) for n in plan.rx_antennas if n > 1]
    costs: list[float] = []
    for link in links:
        with recorded(our_signal(link, plan), plan.samples) as recording:
            costs.append(1e3 / receiver_rate(link, recording, plan.runs))
        size = {"fft_len": link.fft_len, "rx_antennas": link.rx_antennas}
        yield {**size, "ns": costs[-1], "growth": costs[-1] / costs[0]}
