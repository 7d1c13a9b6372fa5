"""Gives each antenna a cyclic delay and a column of a unitary matrix, as Chi (22) does."""

import math

import attrs
import numpy as np

from ..arrays import ComplexArray, IntArray
from .band import Band
from .bases import comb_frequencies


@attrs.frozen(eq=False)
class Placement:
    delays: IntArray
    """[tx] in samples."""
    columns: IntArray
    """[tx]"""

    def blocks(self, sequence: ComplexArray, unitary: ComplexArray) -> ComplexArray:
        """[tx, block, sample] from one sequence in time and a matrix [block, column]."""
        delayed = np.array([np.roll(sequence, delay) for delay in self.delays])
        return unitary.T[self.columns, :, None] * delayed[:, None]


def delay_slots(band: Band, comb: int = 1) -> int:
    """How many antennas one symbol tells apart well by their cyclic delays."""
    tones = len(comb_frequencies(band, comb))
    # A guard band smears each path over its neighbours, so the windows need room between them.
    room = band.taps if band.is_full else max(math.ceil(1.5 * band.taps), band.taps + 2)
    return max(1, tones // room)


def least_symbols(band: Band, comb: int = 1) -> int:
    """The fewest symbols that tell all antennas apart well."""
    return math.ceil(band.antennas / delay_slots(band, comb))


def default_symbols(band: Band, comb: int = 1) -> int:
    """Four symbols bring the estimate near enough to the channel that data hardly suffers."""
    usual = max(4, least_symbols(band, comb))
    if len(band.user_antennas) == 1:
        return usual
    # Between the halves of a still longer training, a small offset is already a whole turn.
    counts = (count for count in (4, 8, 16) if count >= usual)
    return next((count for count in counts if _shows_offsets(band, count, comb)), usual)


def _shows_offsets(band: Band, symbols: int, comb: int) -> bool:
    """Whether no user's offset looks like another channel, with Sylvester's Hadamard code.

    Each half of the symbols must tell apart the antennas that share a delay. Those of one user turn
    together, and need only leave a column free.
    """
    delays = place(band, symbols, comb=comb, spacing="taps").delays
    owners = np.repeat(np.arange(len(band.user_antennas)), band.user_antennas)
    groups = (owners[delays == delay] for delay in np.unique(delays))
    return all(
        len(group) <= symbols // 2 or (len(group) < symbols and group[0] == group[-1])
        for group in groups
    )


def place(
    band: Band, symbols: int, *, comb: int = 1, spacing: str = "auto", separate_users: bool = True
) -> Placement:
    """Antenna m takes column m mod `symbols`, and a delay that no other on that column has."""
    antenna = np.arange(band.antennas)
    slots = antenna // symbols
    if separate_users and len(band.user_antennas) > 1:
        slots = _slots_by_user(band, symbols, max(delay_slots(band, comb), slots[-1] + 1))
    is_spread = spacing == "spread" or (spacing == "auto" and not band.is_full)
    step = band.fft_len // comb // (slots[-1] + 1) if is_spread else band.taps
    return Placement(slots * step, antenna % symbols)


def _slots_by_user(band: Band, symbols: int, available: int) -> IntArray:
    """An offset between two users turns one's code into the other's, but hardly moves a delay."""
    slots: list[int] = []
    for antennas in band.user_antennas:
        first = slots[-1] + 1 if slots else 0
        slots += [first + antenna // symbols for antenna in range(antennas)]
    if slots[-1] < available:
        return np.array(slots)
    return np.arange(band.antennas) // math.ceil(band.antennas / available)
