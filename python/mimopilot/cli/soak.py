"""`mimopilot soak`."""

import math
import resource
import time
from pathlib import Path
from typing import Any

import click

from ..radio import measure
from ..radio.schedule import Schedule
from ..settings import under, values
from ..setups import Setup
from .live_run import LiveRun
from .options import command, setup_options
from .output import Result, columns
from .radio_options import device_options
from .radio_report import summary

_MOST_GROWTH_MB = 10
_WARM_UP = 0.2
_WARM_UP_SAMPLES = 1 << 21
"""Buffers are first touched in that part of the run, or in so many samples if that is more."""


def _resident_mb() -> float:
    pages = int(Path("/proc/self/statm").read_text().split()[1])
    return pages * resource.getpagesize() / 1e6


@command(
    example="mimopilot soak --preset 2x2 --set sample_rate=5e6 --frequency 2.45e9 "
    "--device type=mimopilot_sim,paced=1"
)
@setup_options()
@device_options()
@click.option("--seconds", default="600", metavar="S", help="How long; by default ten minutes.")
def soak(setup: Setup, seconds: str) -> Result:
    """Run 'ota' for a long time, and watch faults, memory and CPU load.

    The exit status is 1 after any overflow, underflow or late burst, or if memory grows by more
    than 10 MB after the first fifth of the run.
    """
    with under("--seconds"):
        duration = values.number(1e-3, 1e7, "s")(seconds)
    period = Schedule.of(setup.link, setup.radio).period
    frames = math.ceil(duration * setup.link.sample_rate / period)
    warm_up = max(_WARM_UP * duration, _WARM_UP_SAMPLES / setup.link.sample_rate)
    memory = {"memory_warm_mb": math.nan, "memory_end_mb": 0.0}

    def watch(report: dict[str, Any]) -> None:
        live.show(report)
        memory["memory_end_mb"] = _resident_mb()
        if report["seconds"] >= warm_up and math.isnan(memory["memory_warm_mb"]):
            memory["memory_warm_mb"] = memory["memory_end_mb"]

    cpu, wall = time.process_time(), time.monotonic()
    with LiveRun() as live:
        report = measure(
            setup.link,
            setup.radio,
            setup.channel,
            frames,
            setup.seed,
            stop=live.stop,
            on_progress=watch,
        )
    cores = (time.process_time() - cpu) / (time.monotonic() - wall)
    warm, end = memory.values()
    has_faults = any(report[key] for key in ("overflows", "underflows", "late"))
    passed = not (has_faults or live.interrupted or end - warm > _MOST_GROWTH_MB)
    before = "too short a run to judge" if math.isnan(warm) else f"{warm:.1f} MB once warm"
    rows = [
        ("Memory", f"{end:.1f} MB at the end; {before}"),
        ("CPU", f"{cores:.2f} cores"),
        ("Result", f"{'passed' if passed else 'failed'} after {report['seconds']:.0f} s"),
    ]
    text = f"{summary(report)}\n{columns(rows)}"
    return Result(report | memory | {"cpu_cores": cores, "passed": passed}, text, int(not passed))
