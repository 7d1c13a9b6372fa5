"""The papers' link: 64 tones, 8 taps and one training symbol."""

import functools
from pathlib import Path

import numpy as np

from ...setups import Setup

PAR_LIMITS_DB = np.array([4, 6, 7.5, 9, 10.5, 12, 14, 16, 18.1])
CFOS = (0.01, 0.05, 0.1)
"""Those of Minn-PAR, whose text names only the first."""
PER_TAP = 1 / 8
"""Their NMSE is the error of one tap."""
METHOD = (
    "One training symbol on all 64 tones meets 8 Rayleigh taps that fall 3 dB a tap, and LS "
    "estimates them. The NMSE is the error of one tap, with the phase of the oscillators zero at "
    "the symbol's first sample. The SNR is that of a sample, with all antennas sending."
)


@functools.cache
def system(antennas: int, frames: int = 1) -> Setup:
    changes = {"tx_antennas": antennas, "frames": frames}
    return Setup.load(Path(__file__).with_name("setup.yaml"), changes)
