"""The simulated channel, and Monte Carlo runs through it."""

from .apply import apply_channel, parse_seed
from .channel import Channel, checked_channel
from .config import config_text
from .levels import noise_power, signal_power
from .monte_carlo import GAP, simulate
from .score import Score
from .scorer import Scorer
from .trial import Trial
from .truth import Truth

__all__ = [
    "GAP",
    "Channel",
    "Score",
    "Scorer",
    "Trial",
    "Truth",
    "apply_channel",
    "checked_channel",
    "config_text",
    "noise_power",
    "parse_seed",
    "signal_power",
    "simulate",
]
