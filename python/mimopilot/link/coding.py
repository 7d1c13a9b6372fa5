"""Modulations, code rates, and the room that a payload takes."""

import math
from fractions import Fraction

BITS_PER_TONE = {"bpsk": 1, "qpsk": 2, "16qam": 4, "64qam": 6, "256qam": 8}
MODULATION_ALIASES = {"4qam": "qpsk"} | {f"qam{n}": f"{n}qam" for n in (16, 64, 256)}

# The names on the right are the kernels'.
CODE_RATES = {"1/2": "half", "2/3": "two_thirds", "3/4": "three_quarters", "none": "none"}
CODE_RATE_ALIASES = {"0.5": "1/2", "0.75": "3/4", "1": "none", "1.0": "none", "uncoded": "none"}
CODE_RATE_ALIASES |= {f"0.{'6' * sixes}{last}": "2/3" for sixes in range(1, 17) for last in "67"}

OVERHEAD_BYTES = 8
"""Length (2), sequence number (2) and CRC-32 (4)."""
TAIL_BITS = 6


def coded_bits(payload_bytes: int, code_rate: str) -> int:
    """Bits that one user's frame sends, after coding and puncturing."""
    bits = 8 * (payload_bytes + OVERHEAD_BYTES)
    return bits if code_rate == "none" else math.ceil((bits + TAIL_BITS) / Fraction(code_rate))
