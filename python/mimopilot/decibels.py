"""Powers in dB."""

import math
from typing import Any

import numpy as np


def decibels(power: Any, floor: float = 1e-20) -> Any:
    """Of a number or an array. The floor keeps silence finite."""
    return 10 * np.log10(np.maximum(power, floor))


def ratio_db(total: Any, count: Any) -> float | None:
    """For a report: None unless the ratio is finite and positive."""
    ratio = float(total) / float(count) if count else 0
    return 10 * math.log10(ratio) if 0 < ratio < math.inf else None
