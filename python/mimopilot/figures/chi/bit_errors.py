"""Bit error rates over SNR: Figs 2, 4 and 6."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from ...setups import Setup
from ..claims import NEGLIGIBLE, POSITIVE, SIGNIFICANT, Claim, at_least, at_most, near
from ..error_curves import decibels, predicted
from ..figure import Curve, Outcome, Panel
from ..sounding import sound
from .system import BASES, at_snr, bit_error_rate, trained, uplink

_PERFECT = ("perfect CSI", "")
_JUDGED_BER = 0.01
_SNR_FOR_BER = "SNR at a BER of 0.01"
_OTHER_READINGS: dict[str, dict[str, Any]] = {
    "training 3 dB stronger": {"link.training.power_db": 3},
    "LS of 8 taps": {"taps": 8},
    "LMMSE": {"estimator": "lmmse"},
    "LMMSE, 3 dB stronger": {"estimator": "lmmse", "link.training.power_db": 3},
}
"""Changes that would bring the loss to perfect CSI nearer to the paper's."""

Name = tuple[str, str]
"""A curve's label and variant."""


@attrs.frozen
class _Case:
    training: Setup
    cfo_spread: float = 0


def _curves(data: Setup, cases: Mapping[Name, _Case], snrs: Sequence[float]) -> dict[Name, Curve]:
    """All curves detect the same received data, so their differences scatter little."""
    rates: dict[Name, list[float]] = {name: [] for name in [*cases, _PERFECT]}
    for snr in snrs:
        frames = sound(at_snr(data, snr))
        for name, curve in rates.items():
            if curve and not curve[-1] > 0:
                curve.append(math.nan)  # Errors are already too rare to count.
            elif case := cases.get(name):
                estimates = sound(at_snr(case.training, snr), case.cfo_spread).estimates()
                curve.append(bit_error_rate(frames, estimates))
            else:
                curve.append(bit_error_rate(frames, frames.taps))
    return {name: Curve(name[0], snrs, name[1], simulated=rates[name]) for name in rates}


def _needed_snr(curve: Curve) -> float:
    """Where the curve falls through the judged BER; infinite if it never does."""
    falling = -np.log(np.fmax(curve.simulated, _JUDGED_BER / 100))
    return float(np.interp(-math.log(_JUDGED_BER), falling, curve.x, right=math.inf))


def _panel(title: str, curves: Sequence[Curve]) -> Panel:
    return Panel(title, "SNR, dB", "BER", curves, log_y=True)


def _loss_claims(needed: Mapping[Name, float]) -> list[Claim]:
    loss = {name: snr - needed[_PERFECT] for name, snr in needed.items()}
    others = "; ".join(
        f"{label}, {loss[label, 'K = 1']:.1f} and {loss[label, 'K = 2']:.1f} dB"
        for label in _OTHER_READINGS
    )
    difference = (
        "LS fits 64 unknowns to 64·K samples, so training as strong as the data adds 1/K of the "
        "noise again. That costs 3.0 and 1.8 dB at high SNR, and more at the low SNR where the "
        "code works. The paper's losses need an estimate with about 0.4 of this error, and it does "
        "not state the power of its training. The right panel tries other readings, which lose: "
        f"{others}."
    )
    return [
        Claim(
            f"They lose {printed} dB to perfect CSI with {variant}",
            f"Mean rise of their {_SNR_FOR_BER}",
            np.mean([loss[base, variant] for base in BASES]),
            near(printed, 0.25),
            difference=difference,
        )
        for variant, printed in (("K = 1", 1.5), ("K = 2", 0.7))
    ]


def by_training(quick: bool) -> Outcome:
    setup = uplink(400 if quick else 6000)
    cases, others = {}, {}
    for symbols in (2, 1):
        variant = f"K = {symbols}"
        for base in BASES:
            cases[base, variant] = _Case(trained(setup, symbols=symbols, base=base))
        cases["random", variant] = _Case(trained(setup, symbols=symbols, kind="random"))
        for label, changes in _OTHER_READINGS.items():
            others[label, variant] = _Case(cases["chirp", variant].training.changed(changes))
    curves = _curves(setup, cases | others, range(0, 11, 2 if quick else 1))
    needed = {name: _needed_snr(curve) for name, curve in curves.items()}
    chirp, random = (predicted(cases[each, "K = 1"].training) for each in ("chirp", "random"))
    claims = [
        Claim(
            "The three sequences have about the same BER",
            f"Widest spread of their {_SNR_FOR_BER}",
            max(np.ptp([needed[base, each] for base in BASES]) for each in ("K = 1", "K = 2")),
            NEGLIGIBLE,
        ),
        *_loss_claims(needed),
        Claim(
            "A random sequence is worse",
            "Its loss to the chirp with K = 2",
            needed["random", "K = 2"] - needed["chirp", "K = 2"],
            POSITIVE,
        ),
        Claim(
            "With K = 1 its estimate is unreliable",
            "Its predicted channel error over the chirp's",
            decibels(random / chirp),
            at_least(10),
        ),
        Claim(
            "An optimal sequence with K = 1 is comparable to a random one with K = 2",
            f"The chirp's {_SNR_FOR_BER} less the random one's",
            needed["chirp", "K = 1"] - needed["random", "K = 2"],
            NEGLIGIBLE,
        ),
    ]
    panels = [
        _panel("LS of 16 taps, at the data's power", [curves[n] for n in [*cases, _PERFECT]]),
        _panel("The chirp, under other readings", [curves[n] for n in [*others, _PERFECT]]),
    ]
    return Outcome(panels, claims)


def _impaired_uplink(quick: bool) -> Setup:
    return uplink(300 if quick else 6000)


def _impaired(
    quick: bool, variants: Mapping[str, tuple[float, float]]
) -> tuple[dict[Name, Curve], dict[Name, Curve], list[Panel]]:
    """Coded and uncoded curves, and their panels, for each variant's α_max and σ²pn."""
    setup = _impaired_uplink(quick)
    cases = {
        (base, variant): _Case(trained(setup, step_variance, base=base), cfo_spread)
        for variant, (cfo_spread, step_variance) in variants.items()
        for base in BASES
    }
    coded = _curves(setup, cases, (0, 2, 4, 6, 8, 10, 12, 16, 20, 30))
    uncoded = _curves(setup.changed({"code_rate": "none"}), cases, range(0, 31, 6))
    panels = [_panel("Coded", [*coded.values()]), _panel("Uncoded", [*uncoded.values()])]
    return coded, uncoded, panels


def _harmless(stated: str, coded: Mapping[Name, Curve], variant: str, clean: str) -> Claim:
    loss = max(
        _needed_snr(coded[base, variant]) - _needed_snr(coded[base, clean]) for base in BASES
    )
    return Claim(
        stated, f"Largest rise of the {_SNR_FOR_BER}, coded", loss, at_most(SIGNIFICANT.low)
    )


def _limiting(stated: str, uncoded: Mapping[Name, Curve], variant: str) -> Claim:
    fall = max(np.divide(*uncoded[base, variant].simulated[-2:]) for base in BASES)
    quantity = "Largest fall of the uncoded BER from 24 to 30 dB"
    return Claim(stated, quantity, fall, at_most(2), "times")


def with_cfo(quick: bool) -> Outcome:
    clean, mild, strong = variants = "no CFO", "α_max = 0.01", "α_max = 0.05"
    levels = [(0.0, 0.0), (0.01, 0.0), (0.05, 0.0)]
    coded, uncoded, panels = _impaired(quick, dict(zip(variants, levels, strict=True)))
    floors = {base: uncoded[base, strong].simulated[-1] for base in BASES}
    claims = [
        _harmless(f"{mild} does no significant harm", coded, mild, clean),
        _limiting(f"{strong} limits performance at high SNR", uncoded, strong),
        Claim(
            "The flat sequence has the lowest BER",
            "The better other's uncoded BER at 30 dB over its own",
            min(floors["chirp"], floors["golay"]) / floors["flat"],
            at_least(1),
            "times",
        ),
    ]
    return Outcome(panels, claims)


def _coded_floor(stated: str, step_variance: float, quick: bool) -> Claim:
    setup = at_snr(_impaired_uplink(quick), 30)
    data, trainings = sound(setup), (trained(setup, step_variance, base=base) for base in BASES)
    floor = max(bit_error_rate(data, sound(each).estimates()) for each in trainings)
    return Claim(
        stated,
        f"Highest coded BER at 30 dB, over {setup.frames} frames",
        floor,
        at_least(1e-6),
        "",
        "The floor is there before the decoder, and our soft decoder corrects it. The paper names "
        "neither its decoder nor the height of its floor, and does not say whether its data meet "
        "the phase noise too. Hard decisions, or drifting data, would raise ours.",
    )


def with_phase_noise(quick: bool) -> Outcome:
    clean, mild, strong = variants = "no phase noise", "σ²pn = 10⁻⁵", "σ²pn = 10⁻⁴"
    levels = [(0.0, 0.0), (0.0, 1e-5), (0.0, 1e-4)]
    coded, uncoded, panels = _impaired(quick, dict(zip(variants, levels, strict=True)))
    claims = [
        _harmless(f"{mild} does no significant harm", coded, mild, clean),
        _limiting(f"{strong} limits performance at high SNR", uncoded, strong),
        _coded_floor(f"{strong} limits performance at high SNR", levels[-1][1], quick),
    ]
    return Outcome(panels, claims)
