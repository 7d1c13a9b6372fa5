"""Bit error rates with and without phase estimation: Figs 7 and 9."""

import numpy as np

from ...arrays import FloatArray
from ...link import Link
from ...setups import Setup
from ...signal_path import Frame, demodulate, estimate_cfo
from ...simulation.trial import differing_bits
from ..claims import Claim, at_least
from ..figure import Curve, Outcome, Panel
from ..sounding import Sounding, sent_payloads
from .system import (
    AT_20_DB,
    BROADCAST_OFFSETS,
    STATION,
    USUAL_OFFSETS,
    Measure,
    Offsets,
    filled,
    measured,
    snrs,
    system,
    true_cir,
    with_options,
)

_WITHOUT, _WITH = "phase left", "phase by (26)"


def _rates(link: Link, frames: list[Frame]) -> FloatArray:
    [sent] = sent_payloads(link)
    errors = [differing_bits(frame.decoded[0] or b"", sent) for frame in frames]
    return np.divide(errors, 8 * len(sent))


def _estimated(searcher: Link, link: Link) -> Measure:
    def measure(frames: Sounding) -> FloatArray:
        pairs = zip(frames.samples, estimate_cfo(searcher, frames.samples), strict=True)
        return _rates(link, [demodulate(link, samples, cfo) for samples, cfo in pairs])

    return measure


def _ideal(frames: Sounding) -> FloatArray:
    link = frames.setup.link
    known = zip(frames.samples, frames.cfos[:, 0], true_cir(frames), strict=True)
    return _rates(link, [demodulate(link, *each, noise=frames.noise) for each in known])


def _by_receiver(setup: Setup, offsets: Offsets) -> Outcome:
    link, refined = setup.link, with_options(setup.link, method="refined")
    measures = {
        _WITHOUT: _estimated(link, with_options(link, symbols=8, tracker="none")),
        _WITH: _estimated(link, with_options(link, symbols=8)),
        "refined": _estimated(refined, refined),
        "all known": _ideal,
    }
    rates = {key: each.mean(axis=1) for key, each in measured(setup, measures, offsets).items()}
    claim = Claim(
        "Phase estimation lowers the BER considerably",
        "The BER without it over that with it, at 20 dB",
        rates[_WITHOUT][AT_20_DB] / rates[_WITH][AT_20_DB],
        at_least(2),
        "times",
    )
    curves = [Curve(label, snrs(setup), simulated=each) for label, each in rates.items()]
    return Outcome([Panel("", "SNR, dB", "BER", curves, log_y=True)], [claim])


def multiplexed(quick: bool) -> Outcome:
    return _by_receiver(filled(system(80 if quick else 2000)), USUAL_OFFSETS)


def broadcast(quick: bool) -> Outcome:
    return _by_receiver(filled(system(80 if quick else 2000, STATION)), BROADCAST_OFFSETS)
