"""Recorded samples: writing SigMF, reading many formats, and what the receiver finds in them."""

from .sigmf_recorder import SigmfRecorder

__all__ = ["SigmfRecorder"]
