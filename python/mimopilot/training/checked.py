"""Builds any design, and refuses one that cannot resolve the channel with settings that can."""

import math

import attrs
import numpy as np

from .band import Band
from .base import Design, Training
from .rank import countable_taps, resolves

_SYMBOL_COUNTS_TRIED = 16


def build_training(design: Design, band: Band) -> Training:
    """`design.build(band)`, with the rank check that every kind must pass."""
    training = _well_formed(design.build(band))
    if training.count == 0:
        return training
    silent = np.flatnonzero(~training.blocks.any(axis=(1, 2)))
    if silent.size:
        raise ValueError(
            f"antenna {silent[0]} sends only zeros, so its channel cannot be estimated; give "
            "every antenna something to send"
        )
    if resolves(training):
        return training
    countable = countable_taps(training)
    fixes = []
    if symbols := _least_symbols(design, training):
        fixes.append(f"set training.symbols to {symbols}")
    if taps := _most_taps(design, band, countable):
        fixes.append(f"set taps to {taps}")
    fixes.append("use fewer tx_antennas" if band.antennas > 1 else "train on more tones")
    if not taps:
        fixes.append("give the antennas sequences that differ by more than a factor")
    raise ValueError(
        f"{training.count} × {training.block_len} samples of {design.kind} cannot resolve "
        f"{band.taps} taps × {band.antennas} antennas; {', or '.join(fixes)}"
    )


def _well_formed(training: Training) -> Training:
    """Catches the slips of a new design before the kernels read its samples."""
    blocks, band = np.asarray(training.blocks, complex), training.band
    if blocks.ndim != 3 or len(blocks) != band.antennas or not np.isfinite(blocks).all():
        raise ValueError(
            f"{training.kind} built blocks of shape {list(blocks.shape)}; make its `build` give "
            f"finite samples as [{band.antennas} antennas, block, sample]"
        )
    if blocks.shape[1] and training.guard_len < min(band.taps - 1, band.cp_len):
        raise ValueError(
            f"{training.kind} built a guard of {training.guard_len} for {band.taps} taps; make its "
            "`build` give guard_len=band.cp_len"
        )
    return attrs.evolve(training, blocks=blocks)


def _works(design: Design, band: Band) -> bool:
    try:
        return resolves(design.build(band))
    except ValueError:
        return False


def _least_symbols(design: Design, training: Training) -> int | None:
    band = training.band
    if not design.gains_rank_with_symbols:
        return None
    by_count = math.ceil(band.antennas * band.taps / (training.block_len + training.guard_len))
    first = max(training.count + 1, by_count)
    tried = range(first, first + _SYMBOL_COUNTS_TRIED)
    return next((count for count in tried if _works(design.replace(symbols=count), band)), None)


def _most_taps(design: Design, band: Band, countable: int) -> int:
    """By bisection, from the count of equations, which is usually the answer."""
    good, bad = 0, min(band.taps, countable + 1)
    taps = bad - 1
    while taps > good:
        if _works(design, attrs.evolve(band, taps=taps)):
            good = taps
        else:
            bad = taps
        taps = (good + bad) // 2
    return good
