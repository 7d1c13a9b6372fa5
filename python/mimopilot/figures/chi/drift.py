"""What CFO and phase noise do to the channel estimate: Figs 3, 5, 8 and 9."""

import numpy as np

from ...setups import Setup
from ...theory import as_printed, tap_powers
from ..claims import NEGLIGIBLE, SIGNIFICANT, Claim, at_most
from ..error_curves import decibels, error_curve, simulation_matches
from ..figure import Curve, Outcome, Panel
from ..sounding import Sounding, sound
from .system import BASES, at_snr, trained, uplink

_USERS = 2
_MILD, _STRONG = (0.01, 1e-4), (0.1, 1e-3)
"""α_max and σ²pn of Figs 8 and 9."""


def _single_antennas(quick: bool) -> Setup:
    link = {"tx_antennas": [1] * _USERS, "space_time": "multiplex", "link.training.symbols": 1}
    return uplink(500 if quick else 20000, link | {"channel.snr_db": "none"})


def _lead(curves: list[Curve], flat: Curve) -> float:
    return min((other.theory - flat.theory).min() for other in curves[:2])


def cfo_term(quick: bool) -> Outcome:
    setup, spreads = _single_antennas(quick), np.array([0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5])
    designs = {base: trained(setup, base=base) for base in BASES}
    designs["flat, (13) as printed"] = trained(setup, base="flat", shift="advance")
    curves = [
        error_curve(label, spreads, [design] * len(spreads), scale=_USERS, cfo_spreads=spreads)
        for label, design in designs.items()
    ]
    panels = [Panel("", "α_max, subcarrier spacings", "t_fo, dB", curves, log_x=True)]
    powers = tap_powers("exponential")
    printed = [
        [as_printed.chi_cfo_term(design.link.training, powers, spread) for spread in spreads]
        for design in designs.values()
    ]
    stated = "The flat sequence bears CFO best"
    claims = [
        Claim(
            "The error is t_fo of (41) to (44)",
            "Largest distance of our theory from it",
            np.abs(decibels(printed) - [curve.theory for curve in curves]).max(),
            at_most(0.01),
        ),
        simulation_matches("Theory gives the error", panels),
        Claim(
            stated, "Its least lead, with delayed antennas", _lead(curves, curves[2]), SIGNIFICANT
        ),
        Claim(
            stated,
            "Its least lead, with (13) as printed",
            _lead(curves, curves[3]),
            SIGNIFICANT,
            difference="The positive exponent of (13) advances the second antenna's impulse, "
            "which so wraps round to sample 48, where the offset has turned the phase far. The "
            "paper's argument needs early impulses, so we take the sign for a misprint. "
            "`shift: advance` sends it as printed.",
        ),
    ]
    return Outcome(panels, claims)


def phase_noise_term(quick: bool) -> Outcome:
    setup, variances = _single_antennas(quick), np.geomspace(1e-6, 1e-2, 5)
    curves, printed = [], []
    for base in BASES:
        points = [trained(setup, variance, base=base) for variance in variances]
        curves.append(error_curve(base, variances, points, scale=_USERS))
        training, powers = points[0].link.training, tap_powers("exponential")
        widths = variances * setup.link.fft_len / (2 * np.pi)
        printed.append([as_printed.chi_phase_noise_term(training, powers, w, w) for w in widths])
    panels = [Panel("", "σ²pn, rad²", "t_pn, dB", curves, log_x=True)]
    claims = [
        Claim(
            "The edge effect can be ignored in (49)",
            "Largest distance of (49) from our theory",
            np.abs(decibels(printed) - [curve.theory for curve in curves]).max(),
            NEGLIGIBLE,
        ),
        simulation_matches("Theory gives the error", panels),
        Claim(
            "The flat sequence bears phase noise best",
            "Its least lead",
            _lead(curves, curves[2]),
            SIGNIFICANT,
        ),
    ]
    return Outcome(panels, claims)


def _soundings(cfo_spread: float, step_variance: float) -> dict[str, Sounding]:
    setup = at_snr(uplink(300), 15)
    return {base: sound(trained(setup, step_variance, base=base), cfo_spread) for base in BASES}


def one_channel(is_strong: bool, quick: bool) -> Outcome:
    soundings = _soundings(*(_STRONG if is_strong else _MILD))
    truth = soundings["flat"].taps[0, 0].real
    estimates = {base: each.estimates()[0, 0].real for base, each in soundings.items()}
    taps, panels = np.arange(truth.shape[1]), []
    for tx, true in enumerate(truth):
        curves = [Curve(base, taps, simulated=cir[tx]) for base, cir in estimates.items()]
        title = f"User {tx // 2 + 1}, antenna {tx % 2 + 1}"
        panels.append(Panel(title, "Tap", "Real part", [*curves, Curve("true", taps, theory=true)]))
    if not is_strong:
        return Outcome(panels, [])
    mild = _soundings(*_MILD)
    rise = min(soundings[base].errors().mean() / mild[base].errors().mean() for base in BASES)
    quantity = "Least rise of the error from chi-8, over 300 channels"
    return Outcome(
        panels, [Claim("The estimates are less accurate", quantity, decibels(rise), SIGNIFICANT)]
    )
