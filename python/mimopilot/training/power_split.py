"""The split of training power over antennas that suits LMMSE best: the Golay paper's (18)."""

from typing import Any

import numpy as np

from ..arrays import FloatArray
from ..settings import values

TABLE_IV = np.array(
    [
        [[0.6, 0.1, 0.1, 0.2], [0.2, 0.3, 0.1, 0.4], [0.05, 0.55, 0.2, 0.2]],
        [[0.3, 0.3, 0.2, 0.2], [0.2, 0.2, 0.35, 0.25], [0.15, 0.3, 0.2, 0.35]],
    ]
)
"""[rx, tx, tap]: the tap powers of the paper's example."""

_MAX_VALUES = 1 << 16
_HALVINGS = 44


def parse_tap_powers(value: Any) -> FloatArray:
    """[rx, tx, tap] linear powers, also from [tx, tap] or the name table_iv."""
    if not values.is_list(value):
        values.choice("table_iv")(value)
        return TABLE_IV
    powers = values.complex_array(value)
    if powers.ndim not in (2, 3) or powers.size > _MAX_VALUES:
        raise ValueError(
            f"has shape {list(powers.shape)}; give [rx, tx, tap] or [tx, tap], with at most "
            f"{_MAX_VALUES} values"
        )
    if powers.imag.any() or not 0 <= powers.real.min() <= powers.real.max() <= 1e6:
        raise ValueError("must hold linear powers from 0 to 1e6, not dB or amplitudes")
    return powers.real.reshape(-1, *powers.shape[-2:])


def power_split(tap_powers: FloatArray, samples: int, snr: float) -> FloatArray:
    """[tx] powers of mean one, for `samples` of training (N_s) at a linear `snr` (ρ_s).

    Water-filling: every antenna that sends at all gains equally from a little more power.
    """
    antennas = tap_powers.shape[1]
    gains = tap_powers.transpose(1, 0, 2).reshape(antennas, -1) * samples * snr / antennas

    def benefit(powers: FloatArray) -> FloatArray:
        return np.sum((gains / (1 + gains * powers[:, None])) ** 2, axis=1)

    def powers_at(level: float) -> FloatArray:
        powers = np.zeros(antennas)
        for step in antennas * 0.5 ** np.arange(_HALVINGS):
            powers += step * (benefit(powers + step) > level)
        return powers

    low, high = 0.0, benefit(np.ones(antennas)).max()
    for _ in range(_HALVINGS):
        level = (low + high) / 2
        low, high = (level, high) if powers_at(level).sum() > antennas else (low, level)
    powers = powers_at(low)
    return powers / (powers.mean() or 1)
