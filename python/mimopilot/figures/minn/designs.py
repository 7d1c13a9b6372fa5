"""Minn-PAR's two designs against a training of fixed low PAR: Figs 4 to 8."""

import functools

import numpy as np

from ...arrays import FloatArray
from ...setups import Setup
from ..claims import NEGLIGIBLE, POSITIVE, Claim, at_least
from ..error_curves import decibels, error_curve, predicted, simulation_matches
from ..figure import Outcome, Panel
from .system import CFOS, PAR_LIMITS_DB, PER_TAP, system

_KINDS = {"newman": "fixed low PAR", "par_fd": "FD design", "par_td": "TD design"}
_OPTIMISED_LIMITS_DB = np.array([6, 7.5, 9, 12, 16])
_NOISY = (
    "A short Newman sequence has an uneven spectrum, so LS amplifies the noise. At 0 dB that costs "
    "more than the early energy saves, and the best step of TD is the sequence of full length, "
    "which does no better than the fixed low PAR. FD keeps its spectrum flat. The paper makes "
    "these claims of Figs 4 to 8 together; they hold at 10 and 20 dB."
)


def _points(
    setup: Setup, kind: str, cfo: float, snr_db: float, limits_db: FloatArray
) -> list[Setup]:
    """Each training is designed for the offset and the SNR that it meets."""
    setup = setup.changed({"channel.cfo": cfo, "channel.snr_db": snr_db})
    if kind == "newman":
        return [setup.changed({"link.training": kind})] * len(limits_db)
    design = {"kind": kind, "cfo": cfo, "snr_db": snr_db}
    return [setup.changed({"link.training": design | {"max_par_db": each}}) for each in limits_db]


@functools.cache
def _gains(antennas: int, snr_db: float, cfo: float = 0.1) -> FloatArray:
    """[FD or TD, PAR limit] in dB over the fixed low PAR; not at the last, which limits nothing."""
    points = (_points(system(antennas), kind, cfo, snr_db, PAR_LIMITS_DB[:-1]) for kind in _KINDS)
    fixed, *designed = decibels([list(map(predicted, each)) for each in points])
    return fixed - np.array(designed)


def _claims(antennas: int, snr_db: float) -> list[Claim]:
    gains = _gains(antennas, snr_db)
    fd, td = gains
    if antennas == 8:
        return [
            Claim(
                "With eight antennas the gains are insignificant",
                "Largest gain",
                gains.max(),
                NEGLIGIBLE,
            ),
            Claim("FD is then better than TD", "Its mean lead", np.mean(fd - td), POSITIVE),
        ]
    noisy = _NOISY if snr_db == 0 else ""
    claims = [
        Claim("FD beats the fixed low PAR", "Its mean gain", fd.mean(), POSITIVE),
        Claim("TD beats it too", "Its mean gain", td.mean(), POSITIVE, difference=noisy),
        Claim(
            "TD mostly beats FD",
            "Limits at which it is no worse",
            100 * np.mean(td >= fd - 1e-6),
            at_least(50),
            "%",
            noisy,
        ),
        Claim(
            "The gains grow with the offset",
            "Mean gain less that at v = 0.01",
            np.mean(gains - _gains(antennas, snr_db, 0.01)),
            POSITIVE,
        ),
    ]
    if antennas == 4 and snr_db == 10:
        more = np.mean(_gains(1, snr_db) - gains)
        claims.append(
            Claim(
                "They shrink with more antennas",
                "Mean gain with one antenna less this",
                more,
                POSITIVE,
            )
        )
    if antennas == 4 and snr_db > 0:
        more = np.mean(gains - _gains(antennas, snr_db - 10))
        claims.append(
            Claim(
                "They grow with the SNR",
                f"Mean gain less that at {snr_db - 10:g} dB",
                more,
                POSITIVE,
            )
        )
    return claims


def by_design(antennas: int, snr_db: float, quick: bool) -> Outcome:
    setup, panels = system(antennas, 200 if quick else 4000), []
    for cfo in CFOS:
        lines = [(kind, label, PAR_LIMITS_DB) for kind, label in _KINDS.items()]
        if cfo == CFOS[-1]:
            searched = _OPTIMISED_LIMITS_DB[:1] if quick else _OPTIMISED_LIMITS_DB
            lines.append(("par_optimised", "par_optimised (ours)", searched))
        curves = [
            error_curve(
                label,
                limits,
                _points(setup, kind, cfo, snr_db, limits),
                scale=PER_TAP,
                simulate_every=2,
            )
            for kind, label, limits in lines
        ]
        panels.append(Panel(f"v = {cfo:g}", "PAR limit, dB", "NMSE, dB", curves))
    return Outcome(
        panels, [simulation_matches("The NMSE is that of (5)", panels), *_claims(antennas, snr_db)]
    )
