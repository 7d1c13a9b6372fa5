"""Recorded samples: writing SigMF, reading many formats, and what the receiver finds in them."""

from .csi_file import CsiWriter
from .measurements import batches, measure
from .reader import open_recording
from .recording import Recording
from .replay import Replay
from .sigmf_recorder import SigmfRecorder

__all__ = [
    "CsiWriter",
    "Recording",
    "Replay",
    "SigmfRecorder",
    "batches",
    "measure",
    "open_recording",
]
