"""Totals over frames, and the figures that follow from them."""

import math
from typing import Any, Self

import attrs
import numpy as np

from ..arrays import FloatArray
from ..decibels import ratio_db
from ..link import Link
from ..theory import predicted_nmse
from .channel import Channel
from .levels import mean_tap_powers, noise_power, user_gains
from .trial import Trial


def _ratio(total: Any, count: Any) -> float | None:
    value = float(total) / float(count) if count else math.nan
    return value if math.isfinite(value) else None


def _root(square: float | None) -> float | None:
    return None if square is None else math.sqrt(square)


def nmse_bounds(link: Link, channel: Channel) -> FloatArray:
    """[user] what theory gives `link.estimator` with noise alone and known tap powers; not dB."""
    powers = mean_tap_powers(link, channel)
    variances = (noise_power(link, channel) / user_gains(link, channel)).tolist()
    # Without noise, all that the formula leaves is rounding.
    bounds = {
        v: predicted_nmse(link.training, v, link.estimator, powers) if v else 0.0
        for v in set(variances)
    }
    return np.array([bounds[variance] for variance in variances])


_ZERO_FOR_EACH_USER = attrs.Factory(lambda score: np.zeros(score.link.users), takes_self=True)


@attrs.define(eq=False)
class Score:
    """Sums over frames. Scores of different frames of one link and channel add with `+`."""

    link: Link = attrs.field(repr=False)
    channel: Channel = attrs.field(repr=False)
    frames_sent: int = 0
    frames_detected: int = 0
    frames_ok: int = 0
    """Those that brought every user's payload."""
    false_frames: int = 0
    """Reported where none was sent."""
    false_payloads: int = 0
    """Passed the CRC, and are not what was sent."""
    snr: float = 0.0
    delivered: FloatArray = attrs.field(default=_ZERO_FOR_EACH_USER)
    bit_errors: FloatArray = attrs.field(default=_ZERO_FOR_EACH_USER)
    csi_error: FloatArray = attrs.field(default=_ZERO_FOR_EACH_USER)
    aligned_csi_error: FloatArray = attrs.field(default=_ZERO_FOR_EACH_USER)
    cfo_squared_error: FloatArray = attrs.field(default=_ZERO_FOR_EACH_USER)

    def add(self, trial: Trial) -> None:
        self.frames_sent += 1
        self.frames_ok += all(trial.delivered)
        self.delivered += trial.delivered
        self.bit_errors += trial.bit_errors
        if trial.frame is None:
            return
        self.frames_detected += 1
        self.false_payloads += sum(
            payload is not None and not delivered
            for payload, delivered in zip(trial.frame.payloads, trial.delivered, strict=True)
        )
        self.snr += 10 ** (trial.frame.snr_db / 10)
        self.csi_error += trial.csi_error
        self.aligned_csi_error += trial.aligned_csi_error
        self.cfo_squared_error += trial.cfo_error**2

    def __add__(self, other: Self) -> Self:
        sums = [field.name for field in attrs.fields(type(self))][2:]
        return attrs.evolve(self, **{key: getattr(self, key) + getattr(other, key) for key in sums})

    @property
    def frames_lost(self) -> int:
        return self.frames_sent - self.frames_ok

    def summary(self) -> dict[str, Any]:
        """The figures as plain numbers, with None for one that does not exist."""
        bounds = nmse_bounds(self.link, self.channel)
        users = range(self.link.users)
        return {
            "frames_sent": self.frames_sent,
            **self._figures(list(users), self.frames_ok, bounds),
            "frames_detected": self.frames_detected,
            "false_frames": self.false_frames,
            "false_payloads": self.false_payloads,
            "measured_snr_db": ratio_db(self.snr, self.frames_detected),
            "users": [self._figures([user], int(self.delivered[user]), bounds) for user in users],
        }

    def _figures(self, users: list[int], frames_ok: int, bounds: FloatArray) -> dict[str, Any]:
        link, detected = self.link, self.frames_detected
        antennas = np.array(link.user_antennas)[users]
        powers = antennas * user_gains(link, self.channel)[users]
        bits = 8 * link.payload_bytes * len(users) * self.frames_sent

        def nmse_db(errors: FloatArray) -> float | None:
            return ratio_db(antennas @ errors[users], detected * powers.sum())

        return {
            "frames_ok": frames_ok,
            "per": _ratio(self.frames_sent - frames_ok, self.frames_sent),
            "ber": _ratio(self.bit_errors[users].sum(), bits),
            "nmse_db": nmse_db(self.csi_error),
            "nmse_aligned_db": nmse_db(self.aligned_csi_error),
            "nmse_bound_db": ratio_db(powers @ bounds[users], powers.sum()),
            "cfo_rmse": _root(_ratio(self.cfo_squared_error[users].mean(), detected)),
        }
