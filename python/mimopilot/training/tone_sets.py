"""Antennas multiplexed on sets of evenly spaced tones: Minn-PAR (10) and (11)."""

import math

import numpy as np

from ..arrays import ComplexArray, IntArray
from ..settings import SettingError, setting, settings, values
from .band import Band
from .base import Training
from .fewest_symbols import FewestSymbols
from .phases import phased_tones, phases_setting
from .placement import delay_slots
from .unitary import unitary_matrix


def set_count(band: Band) -> int:
    """K/L₀: into how many evenly spaced sets, each of at least `taps` bins, the bins divide."""
    counts = range(band.fft_len // band.taps, 0, -1)
    return next(count for count in counts if band.fft_len % count == 0)


def _tones_of(band: Band, sets: IntArray) -> IntArray:
    return band.frequencies[np.isin(band.frequencies % set_count(band), sets)]


def _spread(count: int, among: int) -> IntArray:
    return np.arange(count) * among // count


@settings
class _ToneSets(FewestSymbols):
    sets: int | None = setting(
        values.optional(values.integer(1, 8192)),
        None,
        doc="Sets of evenly spaced tones that an antenna sends; by default as many as there are",
    )
    phases: str = phases_setting()

    def build(self, band: Band) -> Training:
        symbols, slots, possible = self._sizes(band)
        sets = self.sets or possible[-1]
        if sets not in possible:
            raise SettingError(
                "sets",
                f"{sets} does not suit {slots} antennas in a symbol with {band.taps} taps; "
                f"use {min(max(sets, possible[0]), possible[-1])}",
            )
        slot, column = np.divmod(np.arange(band.antennas), symbols)
        tones = self._slot_spectra(band, slots, sets)
        tones /= np.linalg.norm(tones, axis=1, keepdims=True)
        spectra = unitary_matrix(symbols).T[column, :, None] * tones[slot, None]
        return Training.from_symbols(self.replace(symbols=symbols, sets=sets), band, spectra)

    def build_sparse(self, band: Band, at_least: int) -> Training:
        """On the fewest sets that will do, but on `at_least` where there are as many."""
        possible = self._sizes(band)[2]
        return self.replace(sets=min(max(at_least, possible[0]), possible[-1])).build(band)

    def _sizes(self, band: Band) -> tuple[int, int, range]:
        """Symbols, antennas in each of them, and the values that `sets` can have."""
        count = set_count(band)
        # A guard band takes tones from every set, so an antenna needs more than one.
        tones_in_set = int(np.bincount(band.frequencies % count, minlength=count).min())
        least = min(math.ceil(band.taps / tones_in_set), count) if tones_in_set else count
        at_all = min(count // least, band.tones // band.taps)
        symbols = self.symbol_count(band, delay_slots(band), at_all)
        slots = math.ceil(band.antennas / symbols)
        return symbols, slots, self._possible_sets(count, least, slots)

    def _possible_sets(self, count: int, least: int, slots: int) -> range:
        raise NotImplementedError

    def _slot_spectra(self, band: Band, slots: int, sets: int) -> ComplexArray:
        """[antenna within a symbol, bin]."""
        raise NotImplementedError


@settings
class Fdm(_ToneSets):
    """Each antenna on tones of its own: Minn-PAR (10), with U = `sets`."""

    kind = "fdm"

    def _possible_sets(self, count: int, least: int, slots: int) -> range:
        return range(least, count // slots + 1)

    def _slot_spectra(self, band: Band, slots: int, sets: int) -> ComplexArray:
        dealt = _spread(slots * sets, set_count(band)).reshape(sets, slots).T
        return np.array([phased_tones(band, _tones_of(band, own), self.phases) for own in dealt])


@settings
class Cdm(_ToneSets):
    """All antennas on the same tones, with a code over the sets: Minn-PAR (11), V = `sets`."""

    kind = "cdm"

    def _possible_sets(self, count: int, least: int, slots: int) -> range:
        return range(least * slots, count + 1)

    def _slot_spectra(self, band: Band, slots: int, sets: int) -> ComplexArray:
        shared = _spread(sets, set_count(band))
        position = np.searchsorted(shared, np.arange(band.fft_len) % set_count(band))
        # Neighbouring codes are neighbouring delays, which a guard band smears together.
        codes = np.arange(slots) if band.is_full else _spread(slots, sets)
        base = phased_tones(band, _tones_of(band, shared), self.phases)
        return base * np.exp(-2j * np.pi * np.outer(codes, position) / sets)
