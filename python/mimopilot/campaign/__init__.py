"""Sweeps on the simulator, on radios or over recordings, with their results and report."""

from .results import Results, load_campaign
from .runner import run_campaign

__all__ = ["Results", "load_campaign", "run_campaign"]
