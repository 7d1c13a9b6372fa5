"""Training designs: one module for each family."""

from .band import Band
from .base import Design, Training
from .checked import build_training
from .registry import KINDS, parse_design, register

__all__ = ["KINDS", "Band", "Design", "Training", "build_training", "parse_design", "register"]
