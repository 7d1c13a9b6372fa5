"""The time that a flowgraph takes."""

import time
from collections.abc import Callable
from statistics import median
from typing import Any

import attrs


@attrs.frozen
class Timing:
    samples: int
    """For each antenna."""
    cpu_seconds: float
    """Of all threads."""
    wall_seconds: float

    @property
    def cpu_rate(self) -> float:
        """Million samples per antenna for each CPU second."""
        return self.samples / self.cpu_seconds / 1e6

    @property
    def wall_rate(self) -> float:
        return self.samples / self.wall_seconds / 1e6


def timed_run(top: Any, samples: int) -> Timing:
    cpu, wall = time.process_time(), time.perf_counter()
    top.run()
    return Timing(samples, time.process_time() - cpu, time.perf_counter() - wall)


def rates_in_turns(runs: int, *timed: Callable[[], Timing]) -> list[float]:
    """The median CPU rate of each. Taking turns lets a change in the machine's pace meet all."""
    rounds = [[run().cpu_rate for run in timed] for _ in range(runs)]
    return [median(rates) for rates in zip(*rounds, strict=True)]
