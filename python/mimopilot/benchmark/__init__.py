"""Speed, delay, memory and sensitivity, beside GNU Radio's own blocks in the same run."""

from .delay import delay
from .effort import FULL, QUICK
from .machine import machine
from .memory import memory
from .plot import plot_losses
from .sensitivity import sensitivity
from .speed import cores, scaling, speed

PARTS = {part.__name__: part for part in (speed, scaling, cores, delay, memory, sensitivity)}
"""Each takes an `Effort` and yields rows. Its docstring is the heading of its table."""

__all__ = ["FULL", "PARTS", "QUICK", "machine", "plot_losses"]
