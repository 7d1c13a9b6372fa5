"""What peaks cost: Fig. 7 and Table III."""

import attrs
import numpy as np

from ...arrays import FloatArray
from ...theory import par_db
from ..claims import Claim, at_least, at_most, near
from ..error_curves import decibels
from ..figure import Curve, Outcome, Panel, Table
from ..sounding import Sounding, sound
from .system import BASES, at_snr, bit_error_rate, trained, uplink

_CFO_SPREAD, _STEP_VARIANCE, _SNR_DB = 0.01, 1e-5, 26


def peaks(quick: bool) -> Outcome:
    blocks = {base: trained(uplink(1), base=base).link.training.blocks for base in BASES}
    sampled = {base: par_db(each, 1) for base, each in blocks.items()}
    rows = [[base, f"{abs(sampled[base]):.2f}", f"{par_db(blocks[base]):.2f}"] for base in BASES]
    quantity = "PAPR by (31), of the samples"
    claims = [
        Claim("The chirp has 0 dB", quantity, sampled["chirp"], near(0, 0.01)),
        Claim("The Golay sequence has at most 3 dB", quantity, sampled["golay"], at_most(3)),
        Claim("The flat sequence has 18 dB", quantity, sampled["flat"], near(18, 0.5)),
    ]
    header = ["Sequence", "PAPR of the samples, dB", "At 16×, as an amplifier sees it, dB"]
    return Outcome(Table(header, rows), claims)


def _clipped(sounding: Sounding, limits: FloatArray) -> Sounding:
    """`limits` [frame] are magnitudes over the RMS value that is sent, which peaks turn down."""
    limits = limits[:, None, None] * sounding.setup.link.frame.rms
    gains = np.minimum(1, limits / np.abs(sounding.samples)).astype(np.float32)
    return attrs.evolve(sounding, samples=sounding.samples * gains)


def peak_limited(quick: bool) -> Outcome:
    setup = at_snr(uplink(300 if quick else 6000), _SNR_DB)
    data = {"Coded": sound(setup), "Uncoded": sound(setup.changed({"code_rate": "none"}))}
    trainings = {
        base: sound(trained(setup, _STEP_VARIANCE, base=base), _CFO_SPREAD) for base in BASES
    }
    frame = trainings["flat"].setup.link.frame
    flat = trainings["flat"].samples[..., frame.training_starts[0] :]
    peak = np.abs(flat).max(axis=(1, 2)) / frame.rms

    backoffs_db = np.array([0, 1, 2, 4, 6, 9, 12, 15, 18])
    errors = np.empty((len(BASES), len(backoffs_db)))
    rates = {name: np.empty_like(errors) for name in data}
    for column, backoff_db in enumerate(backoffs_db):
        limits = peak * 10 ** (-backoff_db / 20)
        frames = {name: _clipped(each, limits) for name, each in data.items()}
        for row, base in enumerate(BASES):
            training = _clipped(trainings[base], limits)
            errors[row, column] = decibels(training.errors().mean())
            estimates = training.estimates()
            for name in data:
                rates[name][row, column] = bit_error_rate(frames[name], estimates)

    def panel(title: str, y_label: str, values: FloatArray) -> Panel:
        curves = [
            Curve(b, backoffs_db, simulated=row) for b, row in zip(BASES, values, strict=True)
        ]
        return Panel(title, "ΔP, dB", y_label, curves, log_y=y_label == "BER")

    panels = [panel(name, "BER", values) for name, values in rates.items()]
    *others, flat_ber = rates["Uncoded"]
    claims = [
        Claim(
            "With little clipping the flat sequence is the best",
            "Its uncoded BER over the better other's at ΔP = 0",
            (flat_ber / np.min(others, axis=0))[0],
            at_most(1),
            "times",
        ),
        Claim(
            "With much it is the worst",
            "Its uncoded BER over the worse other's at 12 dB",
            (flat_ber / np.max(others, axis=0))[backoffs_db == 12][0],
            at_least(1),
            "times",
        ),
    ]
    return Outcome([*panels, panel("Channel estimate", "NMSE, dB", errors)], claims)
