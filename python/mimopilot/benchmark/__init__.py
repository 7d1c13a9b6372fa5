"""Speed, delay, memory and sensitivity, beside GNU Radio's own blocks in the same run."""

from .campaign import campaign
from .cores import cores
from .delay import delay
from .estimators import estimators
from .machine import machine
from .memory import memory
from .noise import noise
from .null_search import null_search
from .plan import FULL, QUICK, Case, Plan
from .plot import plot_losses
from .scaling import scaling
from .sensitivity import sensitivity
from .signals import CFO
from .speed import speed

PARTS = {
    part.__name__: part
    for part in (
        speed,
        scaling,
        estimators,
        null_search,
        cores,
        delay,
        memory,
        sensitivity,
        noise,
        campaign,
    )
}
"""Each takes a `Plan` and yields rows. Its docstring is the heading of its table."""

__all__ = ["CFO", "FULL", "PARTS", "QUICK", "Case", "Plan", "machine", "plot_losses"]
