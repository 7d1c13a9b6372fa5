"""The paper's uplink, and its bit errors with a given channel estimate."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ...arrays import ComplexArray
from ...setups import Setup
from ...signal_path import demodulate
from ...simulation.trial import differing_bits
from ..error_curves import decibels, linewidth_hz
from ..sounding import Sounding, sent_payloads

BASES = ("chirp", "golay", "flat")


def uplink(frames: int, changes: Mapping[str, Any] | None = None) -> Setup:
    return Setup.load(Path(__file__).with_name("setup.yaml"), {"frames": frames, **(changes or {})})


def at_snr(setup: Setup, snr_db: float) -> Setup:
    """`snr_db` is a user's Eb/N0. With one bit a tone, that is its share of the SNR."""
    return setup.changed({"channel.snr_db": snr_db + decibels(setup.link.users)})


def trained(setup: Setup, step_variance: float = 0, **training: Any) -> Setup:
    """The training alone, with other options, and phase noise of σ²pn at either end."""
    changes = {f"link.training.{key}": value for key, value in training.items()}
    width = linewidth_hz(setup, 2 * step_variance)
    return setup.changed(changes | {"link.payload_bytes": 0, "channel.linewidth_hz": width})


def bit_error_rate(data: Sounding, cir: ComplexArray) -> float:
    """When each frame of `data` is detected with the channel `cir` [frame, rx, tx, tap]."""
    link, errors = data.setup.link, 0
    sent = b"".join(sent_payloads(link))
    for samples, taps in zip(data.samples, cir.astype(np.complex64), strict=True):
        decoded = demodulate(link, samples, cir=taps, noise=data.noise).decoded
        errors += differing_bits(b"".join(filter(None, decoded)), sent)
    return errors / (8 * len(sent) * len(cir))
