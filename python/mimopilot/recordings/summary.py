"""Figures over all frames, in bounded memory."""

from typing import Any

import numpy as np

from ..link import Link
from ..signal_path import aligned_profiles
from .measurements import Measurements, measure

MAX_KEPT = 1 << 14
_KEPT = ("start", "snr_db", "cfo_hz", "delay_spread_s", "condition_number", "capacity", "crc_ok")


class Summary:
    """Counts are exact. Past `MAX_KEPT` frames, medians and plots use an even sample of them."""

    def __init__(self, link: Link) -> None:
        self.link = link
        self.frames = 0
        self.frames_ok = 0 if link.payload_bytes else None
        self.kept = {name: array for name, array in measure([], link).items() if name in _KEPT}
        self.first_csi: np.ndarray | None = None
        self._profile_sum = np.zeros(link.taps)
        self._stride = 1

    def add(self, measurements: Measurements) -> None:
        if self.first_csi is None:
            self.first_csi = measurements["csi"][0].copy()
        if self.frames_ok is not None:
            self.frames_ok += int(measurements["crc_ok"].all(axis=1).sum())
        self._profile_sum += aligned_profiles(measurements["delay_profile"]).sum(axis=0)
        chosen = slice(-self.frames % self._stride, None, self._stride)
        self.kept = {k: np.concatenate([v, measurements[k][chosen]]) for k, v in self.kept.items()}
        self.frames += len(measurements["start"])
        if len(self.kept["start"]) > MAX_KEPT:
            self.kept = {name: array[::2] for name, array in self.kept.items()}
            self._stride *= 2

    @property
    def delay_profile(self) -> np.ndarray:
        return self._profile_sum / max(self.frames, 1)

    def medians(self) -> dict[str, Any]:
        """NaN where nothing was measured; `cfo_hz` is a list if there are several users."""

        def median(values: np.ndarray) -> float:
            values = values[~np.isnan(values)]
            return float(np.median(values)) if len(values) else np.nan

        cfos = [median(user) for user in self.kept["cfo_hz"].T]
        names = ("snr_db", "delay_spread_s", "condition_number", "capacity")
        medians = {name: median(self.kept[name]) for name in names}
        return medians | {"cfo_hz": cfos if len(cfos) > 1 else cfos[0]}
