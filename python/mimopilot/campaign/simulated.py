"""A point on the simulator."""

from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import ComplexArray
from ..link import seeded_payload
from ..recordings.measurements import batch_size
from ..signal_path import transmit
from ..simulation import GAP, Trial, apply_channel, simulate
from .cfo_bound import cfo_bound
from .constellation import constellation, frames_wanted
from .executor import OnProgress
from .intervals import Spread, rate_interval
from .point import Point
from .point_file import PointWriter

_OF_ESTIMATES = (
    "nmse_db",
    "nmse_margin_db",
    "nmse_aligned_db",
    "nmse_bound_db",
    "cfo_rmse",
    "cfo_bound",
)
"""Figures that mean nothing for a receiver that is told the channel."""


class _Trials:
    """Writes trials in batches, and keeps what their confidence intervals need."""

    def __init__(self, point: Point, writer: PointWriter, on_progress: OnProgress) -> None:
        link = point.link
        self._point, self._writer, self._on_progress = point, writer, on_progress
        self._batch: list[Trial] = []
        self._batch_size = batch_size(link)
        self._bits = 8 * link.payload_bytes * link.users
        self._weights = np.divide(link.user_antennas, link.total_tx_antennas)
        self._wrong_bits, self._csi_error = Spread(), Spread()
        self._sent = self._lost = 0

    def add(self, trial: Trial) -> None:
        self._batch.append(trial)
        self._sent += 1
        self._lost += not all(trial.delivered)
        if self._bits:
            self._wrong_bits.add(sum(trial.bit_errors) / self._bits)
        if trial.frame is not None:
            self._csi_error.add(float(self._weights @ trial.csi_error))
        if len(self._batch) == self._batch_size:
            self.flush()
            self._on_progress(self._point.fraction_done(self._sent, self._lost))

    def flush(self) -> None:
        trials, self._batch = self._batch, []
        found = [trial for trial in trials if trial.frame is not None]

        def by_user(name: str, of: list[Trial], dtype: type) -> Any:
            values = [getattr(trial, name) for trial in of]
            return np.array(values, dtype).reshape(len(of), self._point.link.users)

        more = {
            "frame": np.array([trial.truth.frame for trial in found], np.int64),
            "csi_error": by_user("csi_error", found, float),
            "cfo_error": by_user("cfo_error", found, float),
            "delivered": by_user("delivered", trials, bool),
            "bit_errors": by_user("bit_errors", trials, np.int32),
            "channel_gain": np.array([_gain(trial.truth.taps) for trial in trials], float),
        }
        self._writer.add([trial.frame for trial in found if trial.frame], more)

    def intervals(self) -> dict[str, Any]:
        per = rate_interval(self._lost, self._sent)
        ber = self._wrong_bits.fraction_interval(self._bits)
        return {
            **dict(zip(("per_low", "per_high", "ber_low", "ber_high"), per + ber, strict=True)),
            "nmse_margin_db": self._csi_error.decibel_margin(),
        }


def _gain(taps: ComplexArray) -> float:
    """Of [rx, tx, tap], as a mean over the antenna pairs."""
    return float(np.vdot(taps, taps).real) * taps.shape[-1] / taps.size


def _first_frames(point: Point) -> ComplexArray:
    """What is received of a few frames, through the channel draws that the point began with."""
    link, count = point.link, min(point.frames, frames_wanted(point.link))
    sent = np.zeros((link.total_tx_antennas, GAP + count * (link.frame_len + GAP)), np.complex64)
    starts = range(GAP, sent.shape[1], link.frame_len + GAP)
    for index, start in enumerate(starts):
        sent[:, start : start + link.frame_len] = np.concatenate(
            [
                transmit(link, seeded_payload(link, index, user, point.seed), user, index)
                for user in range(link.users)
            ]
        )
    return apply_channel(link, point.channel, sent, point.seed, starts=starts)[0]


def measure_simulated(point: Point, path: Path, on_progress: OnProgress) -> None:
    link, channel = point.link, point.channel
    with PointWriter(point, path) as writer:
        trials = _Trials(point, writer, on_progress)
        score = simulate(
            link,
            channel,
            point.frames,
            point.seed,
            max_errors=point.options.max_errors,
            known_channel=point.options.known_channel,
            on_trial=trials.add,
        )
        trials.flush()
        figures = score.summary() | trials.intervals() | {"cfo_bound": cfo_bound(link, channel)}
        if point.options.known_channel:
            writer.finish(figures | dict.fromkeys(_OF_ESTIMATES), np.empty(0, np.complex64))
        else:
            writer.finish(figures, constellation(link, _first_frames(point)))
