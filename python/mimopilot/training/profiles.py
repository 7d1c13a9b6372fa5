"""Power delay profiles, by name or as tap powers in dB."""

from typing import Any

import numpy as np

from ..arrays import FloatArray
from ..settings import values

Profile = str | tuple[float, ...]

MAX_TAPS = 8192

# HiperLAN/2 model B: (delay in ns, power in dB). Ma gathers the paths on a 50 ns grid.
_HIPERLAN2_B = (
    (0, -2.6), (10, -3.0), (20, -3.5), (30, -3.9), (50, 0.0), (80, -1.3),
    (110, -2.6), (140, -3.9), (180, -3.4), (230, -5.6), (280, -7.7), (330, -9.9),
    (380, -12.1), (430, -14.3), (490, -15.4), (560, -18.4), (640, -20.7), (730, -24.6),
)  # fmt: skip


def _hiperlan2_b() -> FloatArray:
    delays_ns, powers_db = np.transpose(_HIPERLAN2_B)
    return np.bincount(np.rint(delays_ns / 50).astype(int), 10 ** (powers_db / 10)).astype(float)


_NAMED = {
    "awgn": np.ones(1),
    "exponential": 10 ** (-0.3 * np.arange(8)),
    "hiperlan2-b": _hiperlan2_b(),
}
PROFILE_NAMES = tuple(_NAMED)


def parse_profile(given: Any) -> Profile:
    """One of `PROFILE_NAMES`, or the powers in dB of taps one sample apart."""
    if values.is_list(given):
        return values.many(values.number(-400, 400, "dB"), MAX_TAPS)(given)
    try:
        return values.choice(*PROFILE_NAMES)(given)
    except ValueError as error:
        raise ValueError(f"{error}, or list tap powers in dB, such as [0, -3, -6]") from None


def tap_powers(profile: Any) -> FloatArray:
    """The mean power of each tap of a profile; they sum to one."""
    profile = parse_profile(profile)
    powers = _NAMED[profile] if isinstance(profile, str) else 10 ** (np.array(profile) / 10)
    return powers / powers.sum()
