"""Minn-PAR's frequency-domain design, begun from each pilot structure: Figs 1 to 3."""

import functools

import attrs
import numpy as np

from ...arrays import FloatArray
from ...setups import Setup
from ...theory import Oscillators, par_db, predicted_nmse, tap_powers
from ...training import Training
from ...training.par_published import fd_family
from ..claims import NEGLIGIBLE, POSITIVE, Claim, near
from ..error_curves import decibels, error_curve, simulation_matches
from ..figure import Outcome, Panel
from .system import CFOS, PAR_LIMITS_DB, PER_TAP, system

_SETS = (1, 2, 4, 8)

Structure = tuple[str, int]
"""`cdm` with its V, or `fdm` with its U."""


def _structures(antennas: int) -> list[Structure]:
    """With one antenna, CDM and FDM are the same."""
    shared = [("cdm", sets) for sets in _SETS if sets >= antennas]
    return shared + [("fdm", sets) for sets in _SETS if antennas > 1 and sets * antennas <= 8]


@functools.cache
def _candidates(antennas: int, structure: Structure) -> tuple[list[Training], FloatArray]:
    """Each step of the algorithm, and its PAR."""
    design = {"kind": structure[0], "sets": structure[1], "phases": "flat"}
    start = system(antennas).link.replace(training=design).training
    band, spectra = start.band, np.fft.fft(start.blocks)
    sent = np.abs(spectra[:, 0]) > 1e-6
    steps = zip(*(fd_family(band, np.flatnonzero(own)) for own in sent), strict=True)
    trainings = [
        attrs.evolve(start, blocks=np.fft.ifft(spectra * np.array(step)[:, None])) for step in steps
    ]
    return trainings, np.array([par_db(each.blocks) for each in trainings])


@functools.cache
def _best(antennas: int, structure: Structure, cfo: float) -> tuple[list[Training], FloatArray]:
    """At each PAR limit, the step within it that has the least error, and that NMSE in dB."""
    trainings, pars_db = _candidates(antennas, structure)
    conditions = trainings[0].power / 10, "ls", tap_powers("exponential"), Oscillators(cfo=cfo)
    errors = np.array([predicted_nmse(each, *conditions) for each in trainings])
    allowed = np.where(pars_db <= PAR_LIMITS_DB[:, None], errors, np.inf)
    return [trainings[at] for at in allowed.argmin(axis=1)], decibels(PER_TAP * allowed.min(axis=1))


def _nmse_db(antennas: int, cfo: float) -> dict[Structure, FloatArray]:
    return {each: _best(antennas, each, cfo)[1] for each in _structures(antennas)}


def _sending(setup: Setup, training: Training, cfo: float) -> Setup:
    custom = {"kind": "custom", "samples": training.blocks}
    return setup.changed({"link.training": custom, "channel.cfo": cfo})


def _limit_effect(antennas: int) -> float:
    """The most that the PAR limit changes the NMSE of any structure."""
    return max(np.ptp(each) for each in _nmse_db(antennas, 0.1).values())


def _first_par(antennas: int, structure: Structure) -> float:
    """Of the training that the algorithm starts from; not in dB."""
    return round(10 ** (_candidates(antennas, structure)[1][0] / 10), 3)


def _claims(antennas: int) -> list[Claim]:
    nmse = _nmse_db(antennas, 0.1)
    spread = {cfo: np.ptp([*_nmse_db(antennas, cfo).values()], axis=0) for cfo in CFOS}
    claims = [
        Claim(
            "At v ≤ 0.01 the structures hardly differ",
            "Their widest spread",
            spread[0.01].max(),
            NEGLIGIBLE,
        ),
        Claim(
            "They differ more as v grows",
            "Widest spread at v = 0.1 less that at 0.01",
            spread[0.1].max() - spread[0.01].max(),
            POSITIVE,
        ),
    ]
    if antennas == 1:
        claims += [
            Claim(
                "The most robust training has a PAR of K = 64",
                "Its PAR, as a ratio",
                _first_par(1, ("cdm", 8)),
                near(64, 0.01),
                "",
            ),
        ]
    else:
        claims += [
            Claim(
                "FDM on one set of equal tones has a PAR of L₀ = 8",
                "Its PAR, as a ratio",
                _first_par(antennas, ("fdm", 1)),
                near(8, 0.01),
                "",
            ),
        ]
    if antennas < 8:
        lead = nmse["cdm", antennas] - nmse["cdm", 8]
        claims += [
            Claim(
                "They differ most under a mild limit",
                "Spread at 18.1 dB less that at 4 dB",
                spread[0.1][-1] - spread[0.1][0],
                POSITIVE,
            ),
            Claim(
                "More sets are better under a mild limit",
                f"Lead of V = 8 over V = {antennas} at 18.1 dB",
                lead[-1],
                POSITIVE,
            ),
            Claim(
                "Fewer are better under a strict one",
                f"Lead of V = {antennas} over V = 8 at {PAR_LIMITS_DB[0]:g} dB",
                -lead[0],
                POSITIVE,
            ),
        ]
    if antennas == 4:
        lead = np.array([nmse["fdm", sets] - nmse["cdm", 4 * sets] for sets in (1, 2)])
        claims += [
            Claim(
                "With as many tones, CDM is slightly better than FDM",
                "Its mean lead",
                lead.mean(),
                POSITIVE,
            ),
            Claim(
                "The limit matters less with more antennas",
                "Its effect with one antenna less that with four",
                _limit_effect(1) - _limit_effect(4),
                POSITIVE,
            ),
        ]
    if antennas == 8:
        lead = nmse["cdm", 8] - nmse["fdm", 1]
        claims += [
            Claim(
                "With eight antennas the limit hardly matters",
                "Its largest effect",
                _limit_effect(8),
                NEGLIGIBLE,
            ),
            Claim(
                "FDM is then marginally better under a mild limit",
                "Its mean lead at limits above 9 dB",
                lead[PAR_LIMITS_DB > 9].mean(),
                POSITIVE,
            ),
        ]
    return claims


def by_structure(antennas: int, quick: bool) -> Outcome:
    setup, panels = system(antennas, 200 if quick else 4000), []
    for cfo in CFOS:
        curves = []
        for kind, sets in _structures(antennas):
            points = [_sending(setup, each, cfo) for each in _best(antennas, (kind, sets), cfo)[0]]
            label = f"CDM, V = {sets}" if kind == "cdm" else f"FDM, U = {sets}"
            curves.append(
                error_curve(label, PAR_LIMITS_DB, points, scale=PER_TAP, simulate_every=2)
            )
        panels.append(Panel(f"v = {cfo:g}", "PAR limit, dB", "NMSE, dB", curves))
    return Outcome(
        panels, [simulation_matches("The NMSE is that of (5)", panels), *_claims(antennas)]
    )
