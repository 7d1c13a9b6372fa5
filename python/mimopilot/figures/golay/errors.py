"""The estimators' errors: Figs 9 to 11, and Table IV."""

import itertools
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ...arrays import FloatArray
from ...setups import Setup
from ...training.power_split import TABLE_IV, power_split
from ..claims import NEGLIGIBLE, POSITIVE, Claim, at_least, at_most, near
from ..error_curves import along, decibels, error_curve, mean_db, simulation_matches
from ..figure import Curve, Outcome, Panel, Table
from ..sounding import sound

_TRAINING_SAMPLES = 16
_ESTIMATORS = {"ls": "BLUE", "lmmse": "LMMSE"}
_LENGTHS = (32, 64)


def _setup(changes: Mapping[str, Any]) -> Setup:
    return Setup.load(Path(__file__).with_name("setup.yaml"), changes)


def channel_powers(quick: bool) -> Outcome:
    rows = [[rx + 1, tx + 1, *TABLE_IV[rx, tx].tolist()] for rx, tx in np.ndindex(2, 3)]
    departure = np.abs(TABLE_IV.sum(axis=-1) - 1).max().round(9)
    claim = Claim("Each row sums to one", "Largest departure", departure, near(0), "")
    return Outcome(Table(["rx", "tx", *(f"Tap {tap}" for tap in range(4))], rows), [claim])


def _total_error(powers: FloatArray, snr: float) -> float:
    """(14) for a training that is orthogonal, with these powers on its antennas."""
    gains = _TRAINING_SAMPLES * snr / len(powers) * powers[:, None]
    return float(np.sum(TABLE_IV / (1 + gains * TABLE_IV)))


def _simulated_error(snr_db: float, is_optimal: bool, frames: int) -> FloatArray:
    """[frame] summed over Table IV's antenna pairs.

    A run has one delay profile, so each pair gets a run of its own. The training is orthogonal,
    so what the other pairs carry in it does not matter.
    """
    training: dict[str, Any] = {"kind": "golay_set", "length": _TRAINING_SAMPLES // 2}
    if is_optimal:
        training |= {"tap_powers": "table_iv", "snr_db": snr_db}
    link = {"tx_antennas": 3, "rx_antennas": 1, "taps": 4, "estimator": "lmmse"}
    setup = _setup(link | {"link.training": training, "channel.snr_db": snr_db, "frames": frames})
    total = np.zeros(frames)
    for seed, (rx, tx) in enumerate(np.ndindex(2, 3)):
        profile = decibels(TABLE_IV[rx, tx]).tolist()
        run = sound(setup.changed({"channel.profile": profile, "seed": seed}))
        total += np.sum(np.abs(run.estimates() - run.taps)[:, 0, tx] ** 2, axis=-1)
    return total


def _error_curve(snrs_db: FloatArray, theory: FloatArray, is_optimal: bool, quick: bool) -> Curve:
    measured, frames = np.full((len(snrs_db), 2), np.nan), 200 if quick else 5000
    # At the lowest SNRs the split silences an antenna, and no link sends such a training.
    for at in range(4, len(snrs_db), 4):
        measured[at] = mean_db(_simulated_error(snrs_db[at], is_optimal, frames))
    variant = "optimal powers" if is_optimal else "equal powers"
    return Curve("total error", snrs_db, variant, theory, *measured.T)


def power_allocation(quick: bool) -> Outcome:
    snrs_db = np.arange(-20.0, 21, 2)
    snrs = 10 ** (snrs_db / 10)
    splits = np.array([power_split(TABLE_IV, _TRAINING_SAMPLES, snr) for snr in snrs])
    optimal = decibels(list(map(_total_error, splits, snrs)))
    equal = decibels([_total_error(np.ones(3), snr) for snr in snrs])
    powers = [Curve(f"antenna {tx + 1}", snrs_db, theory=splits[:, tx]) for tx in range(3)]
    errors = [
        _error_curve(snrs_db, optimal, True, quick),
        _error_curve(snrs_db, equal, False, quick),
    ]
    panels = [
        Panel("Optimal powers", "SNR, dB", "Power", powers),
        Panel("Error", "SNR, dB", "Total MSE, dB", errors),
    ]
    claims = [
        simulation_matches("The error is that of (14)", panels),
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
    return Outcome(panels, claims)


def _printed_bound(estimator: str, guard: str, length: int, snrs_db: FloatArray) -> FloatArray:
    """Section IX-B, in dB."""
    powers = np.exp(-np.arange(8)) / np.exp(-np.arange(8)).sum()
    samples = 2 * (length + 24 * (guard == "zp"))
    gains = samples * 10 ** (snrs_db[:, None] / 10) * powers
    return decibels(np.sum(8 * powers / (gains + 8 * (estimator == "lmmse")), axis=1))


def estimators(guard: str, quick: bool) -> Outcome:
    setup = _setup({"frames": 100} if quick else {})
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
