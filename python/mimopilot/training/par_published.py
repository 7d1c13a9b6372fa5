"""Minn-PAR's two designs under a limit on the peak-to-average ratio."""

import functools
import math
from collections.abc import Callable, Iterator

import attrs
import numpy as np

from ..arrays import ComplexArray, IntArray
from ..settings import SettingError, setting, settings, values
from .band import Band
from .base import Training
from .fewest_symbols import FewestSymbols
from .oscillators import Oscillators
from .par_cost import ParProblem, base_on_bins
from .peaks import par_db
from .phases import in_counting_order, newman
from .profiles import Profile, parse_profile
from .tone_sets import set_count

_STEPS = 128
"""Past this many tones, not every length is tried."""
_ROUNDING_DB = 1e-5
"""Kept free, so that a limit still holds in single precision."""

Family = Callable[[Band], Iterator[ComplexArray]]
"""Yields spectra [FFT bin], from the one that bears CFO best to the one with the lowest peaks."""


def fd_family(band: Band, sent: IntArray | None = None) -> Iterator[ComplexArray]:
    """Section IV-A: ever more of the equal tones, set by set, give way to Newman's phases.

    `sent` are the subcarriers that take part; by default all that are used.
    """
    tones = in_counting_order(band, band.frequencies if sent is None else sent)
    by_set = tones[np.argsort(tones % set_count(band), kind="stable")]
    for replaced in np.unique(np.linspace(1, len(tones), _STEPS).round().astype(int)):
        spectrum = np.ones(band.fft_len, complex)
        spectrum[np.sort(by_set[-replaced:])] = newman(replaced)
        yield spectrum


def td_family(band: Band) -> Iterator[ComplexArray]:
    """Section IV-B, (30): the impulse gives way to an ever longer Newman sequence in time."""
    lengths = np.geomspace(1, band.fft_len, _STEPS).round().astype(int)
    for length in range(1, band.fft_len + 1) if band.fft_len <= _STEPS else np.unique(lengths):
        # Newman's sequence sweeps through the guard band, which would cut a hole into it.
        yield np.fft.fft(newman(length) if band.is_full else sweep(band, length), band.fft_len)


def sweep(band: Band, length: int) -> ComplexArray:
    """[length] a chirp in time, from the lower edge of the used tones to the upper."""
    time = np.arange(length) - (length - 1) / 2
    return np.exp(1j * np.pi * band.tones / band.fft_len * time**2 / length)


def on_used_tones(band: Band, spectrum: ComplexArray) -> ComplexArray:
    """A base from a spectrum [FFT bin]."""
    base = spectrum[band.used_bins]
    return base * math.sqrt(band.fft_len) / np.linalg.norm(base)


def base_par_db(band: Band, base: ComplexArray) -> float:
    return par_db(np.fft.ifft(base_on_bins(band, base))[None, None]) + _ROUNDING_DB


@attrs.frozen(eq=False)
class Candidate:
    base: ComplexArray
    par_db: float
    error: float


@functools.lru_cache(maxsize=8)
def candidates(problem: ParProblem, family: Family) -> list[Candidate]:
    """The members of a family, the one with the least error first."""
    cost = problem.cost()
    bases = [on_used_tones(problem.band, spectrum) for spectrum in family(problem.band)]
    members = [Candidate(base, base_par_db(problem.band, base), cost(base)[0]) for base in bases]
    return sorted(members, key=lambda member: member.error)


@settings
class ParLimited(FewestSymbols):
    """One base symbol whose peaks stay within a limit, delayed cyclically for each antenna."""

    # A pulse would move the peaks past the limit.
    is_shaped = False

    max_par_db: float = setting(
        values.number(-100, 100, "dB"), 6, doc="Limit on peak over mean power, at 16× oversampling"
    )
    cfo: float = setting(
        values.number(-0.5, 0.5), 0.1, doc="The uncorrected offset it is made for, in spacings"
    )
    snr_db: float = setting(values.number(-40, 100, "dB"), 10, doc="The SNR it is made for")
    profile: Profile = setting(parse_profile, "exponential", doc="The delay profile it is made for")

    @property
    def oscillators(self) -> Oscillators:
        return Oscillators(cfo=self.cfo)

    def problem(self, band: Band) -> ParProblem:
        return ParProblem(
            band=band,
            symbols=self.shifted_symbol_count(band),
            oscillators=self.oscillators,
            noise_variance=10 ** (-(self.snr_db + self.power_db) / 10),
            profile=self.profile,
        )

    def unreachable(self, nearest_db: float, other_fix: str = "") -> SettingError:
        return SettingError(
            "max_par_db",
            f"{self.max_par_db:g} dB is less than {self.kind} reaches on this link; "
            f"use {nearest_db:g} or more{other_fix}",
        )

    def best_of(self, family: Family, band: Band) -> Training:
        """The paper lets the search go on past the first member that keeps the limit."""
        problem = self.problem(band)
        members = candidates(problem, family)
        for member in members:
            if member.par_db <= self.max_par_db:
                return self.shifted(band, base_on_bins(band, member.base))
        lowest = min(member.par_db for member in members)
        raise self.unreachable(math.ceil(100 * lowest) / 100, ", or try kind par_optimised")


@settings
class ParFd(ParLimited):
    """Minn-PAR's frequency-domain design: equal tones, of which some take Newman's phases."""

    kind = "par_fd"

    def build(self, band: Band) -> Training:
        return self.best_of(fd_family, band)


@settings
class ParTd(ParLimited):
    """Minn-PAR's time-domain design: a short Newman sequence at the start of the symbol."""

    kind = "par_td"

    def build(self, band: Band) -> Training:
        return self.best_of(td_family, band)
