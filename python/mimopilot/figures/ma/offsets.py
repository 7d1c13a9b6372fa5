"""The error of the CFO: Figs 3, 4, 5 and 8."""

import math

import numpy as np

from ...arrays import FloatArray
from ...link import Link
from ...setups import Setup
from ...signal_path import estimate_cfo, morelli_mengali_cfo
from ...theory import hopping_bounds
from ..claims import NEGLIGIBLE, POSITIVE, SIGNIFICANT, Claim, at_least, at_most, near
from ..error_curves import decibels
from ..figure import Curve, Outcome, Panel
from ..sounding import Sounding
from .system import (
    BROADCAST_OFFSETS,
    STATION,
    USUAL_OFFSETS,
    Measure,
    Offsets,
    measured,
    snrs,
    system,
    with_options,
)

_PRINTED, _REFINED, _BOUND = "as printed", "refined", "bound (27)"
_JUDGED = np.s_[3:]
"""The points from 15 dB up."""
_FIXED = (math.pi / 128, math.pi / 128)
_PARTS = 8


def _squared_error(found: FloatArray, frames: Sounding) -> FloatArray:
    """In (radians a sample)², as a mean over any stations."""
    turns = (found.reshape(len(found), -1) - frames.cfos) / frames.setup.link.fft_len
    return np.mean((2 * np.pi * (turns - np.round(turns))) ** 2, axis=1)


def _search(link: Link, each_antenna: bool = False) -> Measure:
    return lambda frames: _squared_error(
        estimate_cfo(link, frames.samples, each_antenna=each_antenna), frames
    )


def _both_methods(link: Link) -> dict[str, Measure]:
    return {_PRINTED: _search(link), _REFINED: _search(with_options(link, method="refined"))}


def _mean_square(offsets: Offsets) -> float:
    low, high = offsets
    return (low**2 + low * high + high**2) / 3


def _nmse(errors: FloatArray, offsets: Offsets = USUAL_OFFSETS) -> FloatArray:
    return decibels(errors.mean(axis=1) / _mean_square(offsets))


def _bound(setup: Setup, offsets: Offsets = USUAL_OFFSETS) -> FloatArray:
    link = setup.link
    powers = np.ones((link.rx_antennas, link.fft_len - 1))
    sizes = {"fft_len": link.fft_len, "cp_len": link.cp_len, "blocks": link.training.count}
    at_0_db = hopping_bounds.cfo_bound(powers, 1, **sizes)
    return decibels(at_0_db / _mean_square(offsets)) - snrs(setup)


def _gap(upper: FloatArray, lower: FloatArray) -> float:
    return float(np.mean((upper - lower)[_JUDGED]))


def _panel(curves: list[Curve], title: str = "", y_label: str = "NMSE of the CFO, dB") -> Panel:
    return Panel(title, "SNR, dB", y_label, curves)


def by_blocks(quick: bool) -> Outcome:
    curves, printed, bounds = [], {}, {}
    for blocks in (16, 63, 126, 189):
        setup = system(100 if quick else 1500, {"link.training.symbols": blocks})
        label, x = f"M = {blocks}", snrs(setup)
        errors = measured(setup, _both_methods(setup.link))
        printed[blocks], bounds[blocks] = _nmse(errors[_PRINTED]), _bound(setup)
        curves += [Curve(label, x, key, simulated=_nmse(each)) for key, each in errors.items()]
        curves.append(Curve(label, x, _BOUND, bounds[blocks]))
    simple = hopping_bounds.cfo_bound_for_many_blocks(
        1, fft_len=64, cp_len=15, blocks=63, rx_antennas=2
    )
    claims = [
        Claim(
            "More blocks lower the error",
            "The least gain from one M to the next",
            min(map(_gap, printed.values(), list(printed.values())[1:])),
            POSITIVE,
        ),
        Claim(
            "The gain is relatively small, so M = K suffices",
            "The gain from K to 3K blocks, over the bound's gain in dB",
            _gap(printed[63], printed[189]) / _gap(bounds[63], bounds[189]),
            at_most(0.5),
            "times",
        ),
        Claim(
            "The gap to the bound is large",
            "The gap at M = K",
            _gap(printed[63], bounds[63]),
            at_least(10),
        ),
        Claim(
            "(28) approximates (27)",
            "Their ratio at M = K",
            decibels(simple / _mean_square(USUAL_OFFSETS)) - bounds[63][0],
            NEGLIGIBLE,
        ),
    ]
    return Outcome([_panel(curves)], claims)


def by_antennas(quick: bool) -> Outcome:
    nmse: dict[str, FloatArray] = {}
    for tx in (1, 2):
        setup = system(400 if quick else 4000, {"link.tx_antennas": tx, "link.pilots": 4 * tx})
        searches = {f"({tx}, {rx})": _search(setup.link, each_antenna=rx == 1) for rx in (1, 2)}
        nmse |= {label: _nmse(each) for label, each in measured(setup, searches).items()}
    # Of the ratio of two means, each of the squares of Gaussian errors.
    scatter = decibels(math.e) * math.sqrt(4 / setup.frames)
    claims = [
        Claim(
            "More receive antennas lower the error",
            "The lesser gain from one to two",
            min(_gap(nmse[f"({tx}, 1)"], nmse[f"({tx}, 2)"]) for tx in (1, 2)),
            SIGNIFICANT,
        ),
        *(
            Claim(
                "The number of transmit antennas does not matter",
                f"The gain from one to two, with Nr = {rx}; two standard errors more are allowed",
                _gap(nmse[f"(1, {rx})"], nmse[f"(2, {rx})"]),
                near(0, round(NEGLIGIBLE.high + 2 * scatter, 1)),
            )
            for rx in (1, 2)
        ),
    ]
    curves = [Curve(f"(Nt, Nr) = {key}", snrs(setup), simulated=nmse[key]) for key in nmse]
    return Outcome([_panel(curves)], claims)


def repeated_block(frames: int) -> Setup:
    """The training of [15]: 128 samples in eight identical parts."""
    fields = {
        "fft_len": 128,
        "tones": 128,
        "tx_antennas": 1,
        "rx_antennas": 1,
        "payload_bytes": 0,
        "training": {"kind": "lambda_shift", "symbols": 1, "comb": _PARTS},
    }
    return system(frames, {f"link.{key}": value for key, value in fields.items()})


def morelli_mengali(frames: Sounding) -> FloatArray:
    """[frame] squared errors on a `repeated_block`."""
    link = frames.setup.link
    blocks = frames.samples[..., -link.fft_len :]
    return _squared_error(morelli_mengali_cfo(blocks, _PARTS, link.fft_len), frames)


def against_baseline(quick: bool) -> Outcome:
    frames = 200 if quick else 4000
    setup = system(frames, {"link.tx_antennas": 1, "link.rx_antennas": 1, "link.pilots": 1})
    fixed, spread, baseline = "ω = π/128", "ω in [0, π/2]", "Morelli–Mengali"
    mse: dict[tuple[str, str], FloatArray] = {}
    for variant, offsets, max_cfo in ((fixed, _FIXED, 2), (spread, USUAL_OFFSETS, 16)):
        errors = measured(setup, _both_methods(setup.link.replace(max_cfo=max_cfo)), offsets)
        errors |= measured(repeated_block(frames), {baseline: morelli_mengali}, offsets)
        mse |= {(label, variant): decibels(each.mean(axis=1)) for label, each in errors.items()}
    claims = [
        Claim(
            "At a fixed offset within the range of [15], the null search is the better",
            "Its gain over Morelli–Mengali",
            _gap(mse[baseline, fixed], mse[_PRINTED, fixed]),
            POSITIVE,
            difference="At an SNR ρ, one null in each of M blocks gives a variance near "
            "6/(ρ·M·N²), and a repeated block of 128 samples one near 6/(ρ·128³). For M = N = 64 "
            "the block is the better by 9 dB. Only the refinement by the pilots overtakes it.",
        ),
        Claim(
            "The null search does about as well at a random offset",
            "Its loss from the fixed to the random one",
            _gap(mse[_PRINTED, spread], mse[_PRINTED, fixed]),
            near(0, SIGNIFICANT.low),
        ),
        Claim(
            "The method of [15] suffers at a random offset",
            "Its loss to the null search",
            _gap(mse[baseline, spread], mse[_PRINTED, spread]),
            SIGNIFICANT,
        ),
    ]
    curves = [Curve(key[0], snrs(setup), key[1], simulated=each) for key, each in mse.items()]
    return Outcome([_panel(curves, y_label="MSE of the CFO, dB of (rad/sample)²")], claims)


def broadcast(quick: bool) -> Outcome:
    setup = system(200 if quick else 4000, STATION)
    errors, x = measured(setup, _both_methods(setup.link), BROADCAST_OFFSETS), snrs(setup)
    curves = [Curve(key, x, simulated=_nmse(errors[key], BROADCAST_OFFSETS)) for key in errors]
    curves.append(Curve(_BOUND, x, theory=_bound(setup, BROADCAST_OFFSETS)))
    claim = Claim(
        "Each station finds its own offset with one antenna",
        "The largest error in any frame from 10 dB up",
        np.sqrt(errors[_PRINTED][2:].max()) * setup.link.fft_len / (2 * np.pi),
        at_most(0.5),
        "spacings",
    )
    return Outcome([_panel(curves)], [claim])
