"""The error of the channel estimate: Fig. 6."""

import numpy as np

from ...arrays import FloatArray
from ...link import Link
from ...setups import Setup
from ...signal_path import estimate_cfo, estimate_channel
from ...theory import hopping_bounds, tap_powers
from ..claims import SIGNIFICANT, Claim, near
from ..error_curves import decibels, mean_db, simulation_matches
from ..figure import Curve, Outcome, Panel
from ..sounding import Sounding
from .system import AT_20_DB, Measure, filled, measured, snrs, system, true_cir, with_options

_PRINTED, _REFINED, _KNOWN, _LMMSE = "as printed", "refined", "CFO known", "CFO known, LMMSE"


def _error(link: Link, searcher: Link | None = None) -> Measure:
    """Of `link`'s estimate, after the CFO that `searcher` finds or else the true one."""
    times = np.arange(link.training.count * (link.fft_len + link.cp_len))

    def measure(frames: Sounding) -> FloatArray:
        cfo = frames.cfos[:, 0] if searcher is None else estimate_cfo(searcher, frames.samples)
        turns = np.exp(-2j * np.pi * cfo[:, None, None] * times / link.fft_len)
        corrected = frames.samples[..., : len(times)] * turns.astype(np.complex64)
        cir = estimate_channel(link, corrected, frames.noise, _powers(frames.setup))
        return np.mean(np.sum(np.abs(cir - true_cir(frames)) ** 2, axis=-1), axis=(1, 2))

    return measure


def _powers(setup: Setup) -> FloatArray:
    return tap_powers(setup.channel.profile)


def _curves(setup: Setup, blocks: int) -> dict[str, Curve]:
    link, x = with_options(setup.link, symbols=blocks), snrs(setup)
    measures = {
        _PRINTED: _error(link, setup.link),
        _REFINED: _error(link, with_options(setup.link, method="refined")),
        _KNOWN: _error(link),
        _LMMSE: _error(link.replace(estimator="lmmse")),
    }
    pilot_snrs = 10 ** (x / 10) * (link.frame.tone_amplitude / link.frame.rms) ** 2
    sizes = {"pilots": blocks * link.pilots // link.total_tx_antennas, "pairs": 1}
    theory = {
        _KNOWN: [hopping_bounds.ls_error(link.taps, each, **sizes) for each in pilot_snrs],
        _LMMSE: [hopping_bounds.lmmse_error(_powers(setup), each, **sizes) for each in pilot_snrs],
    }
    curves = {}
    for label, errors in measured(setup, measures).items():
        means, scatter = np.transpose([mean_db(each) for each in errors])
        curves[label] = Curve(label, x, simulated=means)
        if label in theory:
            curves[label] = Curve(label, x, "", decibels(theory[label]), means, scatter)
    return curves


def by_cfo_method(quick: bool) -> Outcome:
    setup = filled(system(200 if quick else 2000))
    few, many = _curves(setup, 8), _curves(setup, 64)
    panels = [
        Panel(f"Channel from {blocks} blocks", "SNR, dB", "NMSE, dB", [*curves.values()])
        for blocks, curves in ((8, few), (64, many))
    ]
    claims = [
        Claim(
            "The error of the CFO costs 7 dB",
            "The loss to a known CFO, with 8 blocks at 20 dB",
            (few[_PRINTED].simulated - few[_KNOWN].simulated)[AT_20_DB],
            near(7, 0.5),
            difference="The loss grows with the pilots' power, which the paper does not state. At "
            "an SNR ρ, pilots as strong as a data tone leave an error of 16/(32ρ), and the "
            "residual CFO adds 1.5/ρ: a loss of 6.1 dB. Pilots 1.2 dB stronger would make it 7.",
        ),
        Claim(
            "With an estimated CFO, many blocks do severe harm",
            "The rise of the error from 8 to 64 blocks at 20 dB",
            (many[_PRINTED].simulated - few[_PRINTED].simulated)[AT_20_DB],
            SIGNIFICANT,
        ),
        simulation_matches("With the CFO known, the errors are (29) and (30)", panels),
    ]
    return Outcome(panels, claims)
