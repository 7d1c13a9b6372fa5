"""The simulated channel, and Monte Carlo runs through it."""

from .channel import Channel
from .config import checked_channel, config_text, noise_power, signal_power

__all__ = ["Channel", "checked_channel", "config_text", "noise_power", "signal_power"]
