"""Curves of the channel estimate's error: theory beside simulation."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import FloatArray
from ..setups import Setup
from ..simulation.config import mean_tap_powers
from ..theory import Oscillators, predicted_nmse
from .claims import Claim, near
from .figure import Curve, Panel
from .sounding import sound

_STANDARD_ERRORS = 4
_LEAST_TOLERANCE_DB = 0.1


def decibels(power: ArrayLike) -> Any:
    return 10 * np.log10(power)


def along(setup: Setup, key: str, values: Iterable[Any] | None = None) -> list[Setup]:
    """The setup at each value of a dotted key; by default at those of its sweep."""
    return [setup.changed({key: each}) for each in (setup.sweep[key] if values is None else values)]


def linewidth_hz(setup: Setup, step_variance: float) -> float:
    """The channel's setting for a phase that takes steps of this variance, in rad²."""
    return step_variance * setup.link.sample_rate / (2 * math.pi)


def predicted(setup: Setup, cfo_spread: float = 0) -> float:
    """The mean of `sound(setup, cfo_spread).errors()`, for users whose oscillators are alike."""
    link, channel = setup.link, setup.channel
    noise = 0 if channel.snr_db is None else link.frame.rms**2 / 10 ** (channel.snr_db / 10)
    oscillators = Oscillators(
        cfo=channel.each("cfo", link.users)[0],
        cfo_spread=cfo_spread,
        linewidth=channel.each("linewidth_hz", link.users)[0] / link.spacing_hz,
        rx_share=channel.rx_linewidth_share,
    )
    powers = mean_tap_powers(link, channel)
    return predicted_nmse(link.training, noise, link.estimator, powers, oscillators)


def mean_db(errors: FloatArray) -> tuple[float, float]:
    """The mean of independent errors and its standard error, both in dB."""
    relative = errors.std() / errors.mean() / math.sqrt(len(errors))
    return decibels(errors.mean()), relative * 10 / math.log(10)


def error_curve(
    label: str,
    x: ArrayLike,
    setups: Sequence[Setup],
    variant: str = "",
    *,
    scale: float = 1,
    cfo_spreads: ArrayLike = 0,
    simulate_every: int = 1,
) -> Curve:
    """In dB, with a setup for each x. `scale` turns an antenna pair's error into a paper's."""
    points = list(zip(setups, np.broadcast_to(cfo_spreads, len(setups)), strict=True))
    measured = np.full((len(points), 2), np.nan)
    measured[::simulate_every] = [
        mean_db(scale * sound(*point).errors()) for point in points[::simulate_every]
    ]
    theory = decibels([scale * predicted(*point) for point in points])
    return Curve(label, x, variant, theory, *measured.T)


def simulation_matches(stated: str, panels: Sequence[Panel]) -> Claim:
    """Judges the simulated point that is least likely if the theory is right."""
    curves = [each for panel in panels for each in panel.curves if each.standard_error is not None]
    gaps = np.concatenate([curve.simulated - curve.theory for curve in curves])
    scatter = np.concatenate([curve.standard_error for curve in curves])
    tolerances = np.maximum(_STANDARD_ERRORS * scatter, _LEAST_TOLERANCE_DB).round(2)
    worst = np.nanargmax(np.abs(gaps) / tolerances)
    quantity = (
        f"Simulation less theory at the worst of {np.isfinite(gaps).sum()} points; "
        f"{_STANDARD_ERRORS} standard errors are allowed, and at least {_LEAST_TOLERANCE_DB} dB"
    )
    return Claim(stated, quantity, gaps[worst], near(0, tolerances[worst]))
