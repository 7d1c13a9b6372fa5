"""Predicted errors and bounds. A training is taken as sent, as `link.training` is."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import FloatArray
from ..settings import SettingError, under, values
from ..training import Training
from ..training.oscillators import Oscillators
from .averaged import averaged_nmse, draw_count, rayleigh_channels
from .closed_form import closed_form_nmse, is_affordable
from .estimators import make_estimator
from .observation import Observation, observe

MOST_DRAWS = 8192


def predicted_nmse(
    training: Training | Observation,
    noise_variance: float,
    estimator: str = "ls",
    tap_powers: ArrayLike | None = None,
    oscillators: Oscillators | Sequence[Oscillators] | None = None,
    *,
    common_phase: bool = True,
    most_draws: int = MOST_DRAWS,
) -> float:
    """Mean squared error of the csi on the used bins over the channel's power; not in dB.

    `noise_variance` is that of a complex sample when each antenna pair has unit power.
    `estimator` is `ls`, `lmmse`, which knows the tap powers, or `blue`. `tap_powers` are of
    independent taps, by default equal over the band's taps. Taps past those are missed, and
    taken as if the guard held them. `oscillators` is one description, or one for each user, of
    what is left uncorrected. Without `common_phase`, each user's estimate is first turned by the
    phase that fits it best, as a phase tracker would. That, and a very large training, is
    averaged over seeded draws; fewer of them are quicker and rougher.

    Divide by the band's taps for Minn's NMSE, and multiply by its antennas for Chi's t_e.
    """
    observation = _observation(training)
    noise_variance, powers = _variance(noise_variance), _powers(observation, tap_powers)
    users = _users(observation, oscillators)
    linear = make_estimator(observation, estimator, noise_variance, powers)
    if common_phase and is_affordable(linear, powers, users):
        return closed_form_nmse(linear, noise_variance, powers, users)
    return averaged_nmse(linear, noise_variance, powers, users, common_phase, most_draws)


def cramer_rao_nmse(
    training: Training | Observation, noise_variance: float, tap_powers: ArrayLike | None = None
) -> float:
    """The least NMSE of an unbiased estimator: Golay (14). Bayesian with `tap_powers`."""
    kind = "blue" if tap_powers is None else "lmmse"
    return predicted_nmse(training, noise_variance, kind, tap_powers)


def cramer_rao_cfo(
    training: Training | Observation,
    noise_variance: float,
    tap_powers: ArrayLike | None = None,
    rx_antennas: int = 1,
) -> float:
    """The least variance of an unbiased estimate of a CFO common to all users, in spacings².

    The channel is unknown, and the Fisher information 2·‖Π·T·S·h‖²/σ² is averaged over it; T holds
    the rows' times and Π removes what a channel could explain. Infinite where that is everything.
    """
    observation = _observation(training)
    noise_variance, powers = _variance(noise_variance), _powers(observation, tap_powers)
    blue = make_estimator(observation, "blue", 0, powers)
    cir = rayleigh_channels(
        np.random.default_rng(0), draw_count(blue, MOST_DRAWS), observation, powers
    )
    radians = 2 * np.pi * (observation.times - observation.times.mean()) / observation.band.fft_len
    slope = radians * observation.convolve(cir)
    unexplained = slope - observation.convolve(blue.error(np.zeros_like(cir), slope))
    energy = np.sum(np.abs(unexplained) ** 2)
    if energy <= 1e-12 * np.sum(np.abs(slope) ** 2):
        return np.inf
    return float(noise_variance * len(cir) / (2 * rx_antennas * energy))


def overhead(training: Training, frame_len: int) -> float:
    """The part of a frame that the training takes, with its guards; of the tones, if embedded."""
    if training.is_embedded:
        return training.tone_share
    return training.waveform.shape[1] / frame_len


def _observation(training: Training | Observation) -> Observation:
    return training if isinstance(training, Observation) else observe(training)


def _variance(given: float) -> float:
    with under("noise_variance"):
        return values.number(0)(given)


def _powers(observation: Observation, given: ArrayLike | None) -> FloatArray:
    powers = np.ones(observation.band.taps) if given is None else np.asarray(given, float)
    if powers.ndim != 1 or not (np.all(powers >= 0) and 0 < powers.sum() < np.inf):
        raise SettingError(
            "tap_powers", "give a list of linear powers, as tap_powers(profile) does"
        )
    return powers / powers.sum()


def _users(
    observation: Observation, given: Oscillators | Sequence[Oscillators] | None
) -> Sequence[Oscillators]:
    count = len(observation.band.user_antennas)
    if not isinstance(given, Sequence):
        return [given or Oscillators()] * count
    if len(given) != count:
        raise SettingError("oscillators", f"{len(given)} for {count} users; give one, or one each")
    return given
