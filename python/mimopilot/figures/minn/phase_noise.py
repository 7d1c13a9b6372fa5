"""Minn-PN's figures."""

import functools
import itertools

import numpy as np

from ...arrays import FloatArray
from ...setups import Setup
from ...theory import as_printed, tap_powers
from ..claims import NEGLIGIBLE, POSITIVE, SIGNIFICANT, Claim, at_most
from ..error_curves import (
    along,
    decibels,
    error_curve,
    linewidth_hz,
    predicted,
    simulation_matches,
)
from ..figure import Curve, Figure, Outcome, Panel, Paper
from .system import METHOD, PER_TAP, system

_SNRS_DB = np.arange(0, 31, 5)
_CFOS = (0.001, 0.01, 0.1)
_VARIANCES = (0.0001, 0.0025, 0.01)
_ANTENNAS = (1, 2, 8)


def _point(antennas: int, cfo: float, variance: float, number: int = 1, frames: int = 1) -> Setup:
    setup = system(antennas, frames)
    width = linewidth_hz(setup, variance)
    changes = {"link.training.number": number, "channel.cfo": cfo, "channel.linewidth_hz": width}
    return setup.changed(changes)


def _nmse_db(setup: Setup, snr_db: float | str) -> float:
    return decibels(PER_TAP * predicted(setup.changed({"channel.snr_db": snr_db})))


def _curve(label: str, variance: float, setup: Setup) -> Curve:
    points = along(setup, "channel.snr_db", _SNRS_DB)
    return error_curve(
        label, _SNRS_DB, points, f"σp² = {variance:g}", scale=PER_TAP, simulate_every=2
    )


def _frames(quick: bool) -> int:
    return 300 if quick else 4000


def _numbers(antennas: int) -> range:
    """With one antenna, training #4 is #1."""
    return range(1, 5 if antennas > 1 else 4)


def _own_and_rival(antennas: int, cfo: float, variance: float) -> tuple[float, float]:
    """The NMSE in dB at 20 dB of training #1, and of the best other."""
    own, *others = (_nmse_db(_point(antennas, cfo, variance, n), 20) for n in _numbers(antennas))
    return own, min(others)


@functools.cache
def _leads(antennas: int) -> tuple[FloatArray, FloatArray]:
    """[v, σp² from none] the lead of training #1: as a ratio in dB, and as a difference."""
    cases = [[_own_and_rival(antennas, cfo, each) for each in (0, *_VARIANCES)] for cfo in _CFOS]
    own, rival = np.array(cases).transpose(2, 0, 1)
    return rival - own, 10 ** (rival / 10) - 10 ** (own / 10)


def _comparison(antennas: int, quick: bool) -> Outcome:
    panels = []
    for cfo in _CFOS:
        curves = [
            _curve(f"training #{n}", variance, _point(antennas, cfo, variance, n, _frames(quick)))
            for n, variance in itertools.product(_numbers(antennas), _VARIANCES)
        ]
        panels.append(Panel(f"v = {cfo:g}", "SNR, dB", "NMSE, dB", curves))
    leads, differences = _leads(antennas)
    growing = "Its lead grows with the phase noise"
    noisy = [_point(antennas, cfo, 0.0025) for cfo in _CFOS]
    claims = [
        simulation_matches("The NMSE is that of (16)", panels),
        Claim(
            "The proposed training gains significantly",
            "Its least lead over the others at 20 dB, with σp² ≥ 0.0025",
            leads[:, 2:].min(),
            SIGNIFICANT,
        ),
        Claim(
            growing,
            "Least growth of the difference in NMSE from one σp² to the next, from none",
            np.diff(decibels(differences)).min(),
            POSITIVE,
        ),
        Claim(
            growing,
            "The same for the ratio, which a logarithmic plot shows, with v ≤ 0.01",
            np.diff(leads[:2]).min(),
            POSITIVE,
        ),
        Claim(
            growing,
            "The same for the ratio with v = 0.1",
            np.diff(leads[2]).min(),
            POSITIVE,
            difference="The error from CFO grows with the square of a sample's time, and that "
            "from phase noise only in proportion to it. Early energy so gains more against CFO. "
            f"With v = 0.1 alone the lead is {leads[2, 0]:.1f} dB, and phase noise of 0.01 "
            f"dilutes it to {leads[2, -1]:.1f} dB.",
        ),
        Claim(
            "σp² ≥ 0.0025 brings an error floor",
            "Largest fall of its NMSE from 30 dB to no noise",
            max(_nmse_db(each, 30) - _nmse_db(each, "none") for each in noisy),
            NEGLIGIBLE,
        ),
    ]
    if antennas > 1:
        more = (_leads(1)[0] - leads)[:, 1:].min()
        quantity = "Least excess of the lead with one antenna over that with two"
        claims.append(Claim("Fewer antennas gain more", quantity, more, POSITIVE))
    return Outcome(panels, claims)


def _printed_db(antennas: int, cfo: float, variance: float) -> FloatArray:
    excess = as_printed.minn_excess_nmse(64, antennas, tap_powers("exponential"), cfo, variance)
    return decibels(antennas / 64 / 10 ** (_SNRS_DB / 10) + excess)


def _by_antennas(cfo: float, quick: bool) -> Outcome:
    variances = (0, *_VARIANCES)
    cases = list(itertools.product(_ANTENNAS, variances))
    curves = [
        _curve(f"N_Tx = {n}", each, _point(n, cfo, each, 1, _frames(quick))) for n, each in cases
    ]
    panels = [Panel("", "SNR, dB", "NMSE, dB", curves)]
    theory = np.array([curve.theory for curve in curves])
    departure = np.abs(theory - [_printed_db(n, cfo, each) for n, each in cases]).max()
    nmse = theory.reshape(len(_ANTENNAS), len(variances), -1)
    loss = np.max(nmse[:, 1] - nmse[:, 0], axis=0)
    negligible = "σp² ≤ 0.0001 does negligible harm at practical SNR"
    difference = (
        f"The paper's own (35) gives this loss, which passes {NEGLIGIBLE.high:g} dB at an SNR of "
        f"about {np.interp(NEGLIGIBLE.high, loss, _SNRS_DB):.0f} dB. It does not say which SNRs it "
        "calls practical."
    )
    claims = [
        Claim(
            "The NMSE is that of (35)",
            "Largest distance of our theory from it",
            departure,
            at_most(0.01),
        ),
        simulation_matches("Simulation matches it", panels),
        Claim(negligible, "Largest loss at 10 dB", loss[_SNRS_DB == 10][0], NEGLIGIBLE),
        Claim(
            negligible,
            "Largest loss at 20 dB",
            loss[_SNRS_DB == 20][0],
            NEGLIGIBLE,
            difference=difference,
        ),
        Claim(
            "More phase noise raises the floor",
            "Least rise at 30 dB from one σp² to the next",
            np.diff(nmse[:, 1:, -1]).min(),
            POSITIVE,
        ),
        Claim(
            "It harms more antennas more",
            "Least rise of the added NMSE from one N_Tx to the next",
            np.diff(
                decibels(10 ** (nmse[:, 1:, -1] / 10) - 10 ** (nmse[:, :1, -1] / 10)), axis=0
            ).min(),
            POSITIVE,
        ),
    ]
    return Outcome(panels, claims)


PAPER = Paper(
    name="minn-pn",
    citation="H. Minn and N. Al-Dhahir, "
    '"MIMO-OFDM Training Signal Design in the Presence of Frequency Offset and Phase Noise"',
    method=f"{METHOD} v is the CFO in subcarrier spacings, and σp² the variance of a step of the "
    "receiver's phase. The trainings are the kind `minn_pn` with `number` 1 to 4. The paper does "
    "not give the pilot values of #2 and #3, nor the shift of #4: we send equal pilots, and shift "
    "by half a symbol. With one antenna, #4 is #1.",
    figures=[
        Figure("minn-pn-1", "Four trainings, one antenna", functools.partial(_comparison, 1)),
        Figure("minn-pn-2", "Four trainings, two antennas", functools.partial(_comparison, 2)),
        *(
            Figure(
                f"minn-pn-{number}",
                f"The proposed training, v = {cfo:g}",
                functools.partial(_by_antennas, cfo),
            )
            for number, cfo in enumerate(_CFOS, 3)
        ),
    ],
)
