"""The estimators' errors: Figs 9 to 11, and Table IV."""

import itertools
from pathlib import Path

import numpy as np

from ...arrays import FloatArray
from ...setups import Setup
from ...training.power_split import TABLE_IV, power_split
from ..claims import NEGLIGIBLE, POSITIVE, Claim, at_least, at_most, near
from ..error_curves import along, decibels, error_curve, simulation_matches
from ..figure import Curve, Outcome, Panel, Table

_TRAINING_SAMPLES = 16
_ESTIMATORS = {"ls": "BLUE", "lmmse": "LMMSE"}
_LENGTHS = (32, 64)


def channel_powers(quick: bool) -> Outcome:
    rows = [[rx + 1, tx + 1, *TABLE_IV[rx, tx].tolist()] for rx, tx in np.ndindex(2, 3)]
    departure = np.abs(TABLE_IV.sum(axis=-1) - 1).max().round(9)
    claim = Claim("Each row sums to one", "Largest departure", departure, near(0), "")
    return Outcome(Table(["rx", "tx", *(f"Tap {tap}" for tap in range(4))], rows), [claim])


def _total_error(powers: FloatArray, snr: float) -> float:
    """(14) for a training that is orthogonal, with these powers on its antennas."""
    gains = _TRAINING_SAMPLES * snr / len(powers) * powers[:, None]
    return float(np.sum(TABLE_IV / (1 + gains * TABLE_IV)))


def power_allocation(quick: bool) -> Outcome:
    snrs_db = np.arange(-20, 21, 2)
    snrs = 10 ** (snrs_db / 10)
    splits = np.array([power_split(TABLE_IV, _TRAINING_SAMPLES, snr) for snr in snrs])
    optimal = decibels(list(map(_total_error, splits, snrs)))
    equal = decibels([_total_error(np.ones(3), snr) for snr in snrs])
    powers = [Curve(f"antenna {tx + 1}", snrs_db, theory=splits[:, tx]) for tx in range(3)]
    errors = [
        Curve("total error", snrs_db, "optimal powers", theory=optimal),
        Curve("total error", snrs_db, "equal powers", theory=equal),
    ]
    claims = [
        Claim(
            "At low SNR the antennas get different powers",
            "Largest less smallest power at −10 dB, where their mean is 1",
            np.ptp(splits[snrs_db == -10]),
            at_least(0.1),
            "",
        ),
        Claim(
            "At high SNR they become equal",
            "The same at 20 dB",
            np.ptp(splits[-1]),
            at_most(0.01),
            "",
        ),
        Claim(
            "Equal powers lose almost nothing",
            "Largest rise of the error at any SNR",
            (equal - optimal).max(),
            NEGLIGIBLE,
        ),
    ]
    panels = [
        Panel("Optimal powers", "SNR, dB", "Power", powers),
        Panel("Error", "SNR, dB", "Total MSE, dB", errors),
    ]
    return Outcome(panels, claims)


def _printed_bound(estimator: str, guard: str, length: int, snrs_db: FloatArray) -> FloatArray:
    """Section IX-B, in dB."""
    powers = np.exp(-np.arange(8)) / np.exp(-np.arange(8)).sum()
    samples = 2 * (length + 24 * (guard == "zp"))
    gains = samples * 10 ** (snrs_db[:, None] / 10) * powers
    return decibels(np.sum(8 * powers / (gains + 8 * (estimator == "lmmse")), axis=1))


def estimators(guard: str, quick: bool) -> Outcome:
    setup = Setup.load(Path(__file__).with_name("setup.yaml"), {"frames": 100} if quick else {})
    snrs_db = np.array(setup.sweep["channel.snr_db"])
    curves, departures = {}, []
    for estimator, length in itertools.product(_ESTIMATORS, _LENGTHS):
        changes = {"guard": guard, "estimator": estimator, "link.training.length": length}
        points = along(setup.changed(changes), "channel.snr_db")
        curve = error_curve(_ESTIMATORS[estimator], snrs_db, points, f"N = {length}")
        departures.append(curve.theory - _printed_bound(estimator, guard, length, snrs_db))
        curves[estimator, length] = curve
    panels = [Panel("", "SNR, dB", "Normalised total MSE, dB", list(curves.values()))]
    longer = [curves[each, 32].simulated - curves[each, 64].simulated for each in _ESTIMATORS]
    gain = np.array([curves["ls", n].simulated - curves["lmmse", n].simulated for n in _LENGTHS])
    claims = [
        Claim(
            "The bounds are those of (31)",
            "Largest distance of our theory from it",
            np.abs(departures).max(),
            at_most(0.01),
        ),
        simulation_matches("Simulation matches the bounds", panels),
        Claim(
            "A longer sequence lowers the error", "Least gain of N = 64", np.min(longer), POSITIVE
        ),
        Claim(
            "LMMSE is better than BLUE",
            "Its least gain up to 20 dB",
            gain[:, snrs_db <= 20].min(),
            POSITIVE,
        ),
        Claim("At high SNR they are the same", "Its gain at 40 dB", gain[:, -1].max(), NEGLIGIBLE),
    ]
    return Outcome(panels, claims)
