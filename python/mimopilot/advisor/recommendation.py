"""Tries every kind of training on a setup, and ranks those that meet the user's constraints."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from operator import methodcaller
from typing import Any

import numpy as np

from ..decibels import decibels
from ..link.frame_format import RMS
from ..settings import Settings, setting, settings, values
from ..setups import Setup
from ..simulation.measured import MeasuredChannels
from ..theory import overhead
from ..training import KINDS
from ..training.alamouti import Alamouti
from ..training.hopping import Hopping
from ..training.par_optimised import LOWEST_PAR_DB
from .assessment import ROUGH_DRAWS, Assessment, Conditions, ranked

_VARIANTS: dict[str, list[dict[str, Any]]] = {
    "custom": [],
    "lambda_shift": [{"base": base} for base in ("chirp", "golay", "flat")],
    "golay_set": [{"postamble": False}],
}
_MOST_OUT_OF_BAND = 0.01
_SYMBOL_COUNTS = 5
_LEAST_REST = 0.01


@settings
class Constraints(Settings):
    max_par_db: float | None = setting(
        values.optional(values.number(-100, 100, "dB")), None, doc="At 16× oversampling"
    )
    max_overhead: float | None = setting(
        values.optional(values.number(0, 100, "%")),
        None,
        doc="Percent of the frame; by default what the setup's own training takes",
    )
    wideband: bool = setting(
        values.boolean, False, doc="Allow trainings that spill into the link's guard band"
    )


def tuned_options(setup: Setup, kind: str, max_par_db: float | None) -> dict[str, Any]:
    """The kind, with those of its options that say what it is made for taken from the setup."""
    if "max_par_db" not in KINDS[kind].docs():
        return {"kind": kind}
    conditions, profile = Conditions.of(setup.link, setup.channel), setup.channel.profile
    if isinstance(profile, MeasuredChannels):
        profile = tuple(np.round(decibels(conditions.tap_powers), 1).tolist())
    aims = {
        "max_par_db": max_par_db,
        "cfo": min(0.5, max(abs(float(user.cfo)) for user in conditions.oscillators)),
        "linewidth": min(10.0, max(float(user.linewidth) for user in conditions.oscillators)),
        "snr_db": min(max(conditions.snr_db, -40.0), 100.0),
        "profile": profile,
    }
    known = {key: aim for key, aim in aims.items() if key in KINDS[kind].docs() and aim is not None}
    return {"kind": kind} | known


def every_design(setup: Setup, max_par_db: float | None) -> list[dict[str, Any]]:
    """The options of each kind that needs nothing from the user, and of its main variants."""
    return [
        tuned_options(setup, kind, max_par_db) | variant
        for kind in KINDS
        for variant in _VARIANTS.get(kind, [{}])
    ]


def _lengths(setup: Setup, options: dict[str, Any], most_symbols: int) -> Iterator[dict[str, Any]]:
    """More symbols bear more noise and less drift, so the best number has to be looked for."""
    # Hopping pilots take the same share of the frame, however many of them are used.
    if "symbols" not in KINDS[options["kind"]].docs() or options["kind"] == Hopping.kind:
        yield options
        return
    link = setup.link
    least = math.ceil(link.total_tx_antennas * link.taps / link.fft_len)
    most = max(most_symbols, least)
    step = 2 if options["kind"] == Alamouti.kind else 1
    counts = np.geomspace(least, most, _SYMBOL_COUNTS).round() // step * step
    for count in np.unique(np.maximum(counts, step)):
        yield options | {"symbols": int(count)}


def _most_symbols(setup: Setup, constraints: Constraints) -> int:
    link = setup.link
    own, percent = overhead(link.training, link.frame_len), constraints.max_overhead
    share = own if percent is None else percent / 100
    if link.training.is_embedded:
        # The others have frames of another length.
        with suppress(ValueError):
            link = Assessment.of(setup, {"kind": "lambda_shift"}).link
    rest = link.frame_len - link.training.waveform.shape[1]
    return round(share / max(1 - share, _LEAST_REST) * rest) // (link.fft_len + link.cp_len)


def _is_short(setup: Setup, constraints: Constraints, each: Assessment) -> bool:
    if constraints.max_overhead is None:
        return each.overhead <= overhead(setup.link.training, setup.link.frame_len)
    return 100 * each.overhead <= constraints.max_overhead


def _has_low_peaks(constraints: Constraints, each: Assessment) -> bool:
    """With no limit, they must not turn the frame down: that costs SNR that no prediction shows."""
    if constraints.max_par_db is None:
        return each.link.frame.rms == RMS
    return each.keeps(constraints.max_par_db)


def recommend(
    setup: Setup,
    constraints: Constraints,
    common_phase: bool = False,
    progress: Callable[[list[Any]], Iterable[Any]] = iter,
) -> list[Assessment]:
    """Each design that meets the constraints at its best length, the best design first."""
    most_symbols = _most_symbols(setup, constraints)
    rough_error = methodcaller("error_db", common_phase=common_phase, most_draws=ROUGH_DRAWS)
    built, best, refusals = [], [], []
    for design in progress(every_design(setup, constraints.max_par_db)):
        allowed = []
        for options in _lengths(setup, design, most_symbols):
            try:
                each = Assessment.of(setup, options)
            except ValueError as error:  # Not every kind exists at every length.
                refusals.append(error)
                continue
            if constraints.wideband or each.out_of_band <= _MOST_OUT_OF_BAND:
                built.append(each)
                if _has_low_peaks(constraints, each) and _is_short(setup, constraints, each):
                    allowed.append(each)
        if allowed:
            best.append(min(allowed, key=rough_error))
    if not built:
        raise ValueError(f"no other training fits this link: {refusals[0]}")
    if not best:
        raise ValueError(_why_none(setup, constraints, built))
    return ranked(best, common_phase)


def _why_none(setup: Setup, constraints: Constraints, built: list[Assessment]) -> str:
    with suppress(ValueError):
        built.append(Assessment.of(setup, tuned_options(setup, "par_optimised", LOWEST_PAR_DB)))
    short = [each for each in built if _is_short(setup, constraints, each)]
    if not short:
        least = math.ceil(1000 * min(each.overhead for each in built)) / 10
        return f"no training is that short on this link; use --max-overhead {least:g} or more"
    lowest = math.ceil(100 * min(each.par_db for each in short)) / 100
    return f"no training has peaks that low on this link; use --max-par-db {lowest:g} or more"
