"""Throughput, scaling and memory of the `campaign` command, start-up included."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from ..campaign import load_campaign
from ..campaign.worker import ONE_THREAD
from ..link import Link
from .plan import Plan
from .signals import CFO

# A process starts with its parent's peak memory, so a small one stands in between.
_METER = """
import resource, subprocess, sys
done = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss)
sys.exit(done.returncode)
"""


@attrs.frozen
class _Run:
    points: int
    frames: int
    workers: int = 1
    report: bool = False


def _setup(link: Link, run: _Run, seed: int) -> str:
    channel = {"profile": "exponential", "cfo": min(CFO, link.max_cfo)}
    sweep = {"channel.snr_db": np.linspace(20, 5, run.points).tolist()}
    setup = {"link": link.to_dict(), "channel": channel, "sweep": sweep}
    return json.dumps(setup | {"frames": run.frames, "seed": seed})


def _measure(link: Link, run: _Run, seed: int) -> dict[str, Any]:
    with tempfile.TemporaryDirectory(prefix="mimopilot-bench-") as folder:
        setup, out = Path(folder, "setup.yaml"), Path(folder, "out")
        setup.write_text(_setup(link, run, seed))
        command = [sys.executable, "-P", "-m", f"{__name__.rsplit('.', 2)[0]}.cli", "campaign"]
        command += [str(setup), f"--out={out}", f"--workers={run.workers}"]
        command += [] if run.report else ["--no-report"]
        began = time.perf_counter()
        done = subprocess.run(
            [sys.executable, "-IS", "-c", _METER, *command],
            capture_output=True,
            text=True,
            env=os.environ | ONE_THREAD,
        )
        seconds = time.perf_counter() - began
        if done.returncode:
            last_line = done.stderr.strip().rpartition("\n")[2]
            raise RuntimeError(f"the campaign failed: {last_line}")
        frames = int(load_campaign(out)["frames_sent"].sum())
    cpu_seconds, kibibytes = map(float, done.stdout.split())
    return attrs.asdict(run) | {
        "seconds": seconds,
        "frames_per_cpu_s": round(frames / cpu_seconds),
        "peak_mb": kibibytes * 1024 / 1e6,
    }


def campaign(plan: Plan) -> Iterator[dict[str, Any]]:
    """Simulated campaigns. The ratio is to the row above: of speed, of memory, and of time"""
    [link] = plan.links("2x2").values()
    points, frames = plan.sweep_points, plan.sweep_frames
    usual, long = _Run(points, frames, report=True), _Run(1, 10 * frames)
    pairs = [
        ("workers", usual, attrs.evolve(usual, workers=2), plan.runs),
        ("frames", long, _Run(1, 100 * frames), 1),
        ("points", _Run(points, frames), _Run(10 * points, frames), 1),
    ]
    for grown, *runs, times in pairs:
        # In turns, so that a change in the machine's speed meets both.
        rounds = [[_measure(link, run, plan.seed) for run in runs] for _ in range(times)]
        before, after = (
            sorted(rows, key=lambda row: row["seconds"])[times // 2]
            for rows in zip(*rounds, strict=True)
        )
        ratios = {
            "workers": before["seconds"] / after["seconds"],
            "frames": after["peak_mb"] / before["peak_mb"],
            "points": after["seconds"] / before["seconds"],
        }
        yield {"more": grown, **before, "ratio": None}
        yield {"more": grown, **after, "ratio": ratios[grown]}
