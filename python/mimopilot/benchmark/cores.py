"""What a second core adds to the receiver's throughput."""

import os
from collections.abc import Iterator
from statistics import median
from typing import Any

from ..link import Link
from .flowgraphs import time_receiver
from .plan import Plan
from .signals import Recording, our_signal, recorded


def _wall_rate(link: Link, recording: Recording, cores: int, receivers: int) -> float:
    usable = os.sched_getaffinity(0)
    # Threads inherit the cores of the one that starts them.
    os.sched_setaffinity(0, sorted(usable)[:cores])
    try:
        return time_receiver(link, recording, cores // receivers, receivers).wall_rate
    finally:
        os.sched_setaffinity(0, usable)


def cores(plan: Plan) -> Iterator[dict[str, Any]]:
    """Throughput on the clock; two separate receivers show what the second core has to give"""
    [(name, link)] = plan.links("2x2").items()
    layouts = [(1, 1), (2, 1), (2, 2)] if len(os.sched_getaffinity(0)) > 1 else [(1, 1)]
    with recorded(our_signal(link, plan), 2 * plan.samples) as recording:
        runs = [[_wall_rate(link, recording, *each) for each in layouts] for _ in range(plan.runs)]
    rates = [median(each) for each in zip(*runs, strict=True)]
    for (count, receivers), rate in zip(layouts, rates, strict=True):
        row = {"case": name, "cores": count, "receivers": receivers}
        yield {**row, "wall_msps": rate, "gain": rate / rates[0]}
