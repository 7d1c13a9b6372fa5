"""Uncorrelated Golay complementary sets, sent as a preamble and a postamble."""

import math

import numpy as np

from ..arrays import ComplexArray, FloatArray
from ..settings import SettingError, setting, settings, values
from .band import Band
from .base import Design, Training
from .golay_pairs import GOLAY_LENGTHS, binary_pair, mated_sets, recursive_pair
from .power_split import parse_tap_powers, power_split
from .sizes import MAX_BLOCK_LEN, block_length, check_size, length_setting
from .unitary import dft, unitary_matrix

MAX_SET_SIZE = 64
_PHASES = {"auto": 1, "binary": 1, "quaternary": 1j, "polyphase": np.exp(0.25j * np.pi)}
_ALPHABET_ALIASES = {"2": "binary", "bpsk": "binary", "4": "quaternary", "qpsk": "quaternary"}


@settings
class GolaySet(Design):
    """Sequences in time whose sidelobes cancel between blocks: the Golay paper's Table I."""

    kind = "golay_set"

    set_size: int = setting(
        values.integer(2, MAX_SET_SIZE), 2, doc="Sequences that each antenna sends, p"
    )
    length: int | None = length_setting("Samples in a sequence, N; by default fft_len, or enough")
    alphabet: str = setting(
        values.choice(*_PHASES, aliases=_ALPHABET_ALIASES),
        "auto",
        doc="binary, quaternary or polyphase; auto is binary where the other options allow",
    )
    weights: tuple[complex, ...] | None = setting(
        values.optional(values.many(values.complex_number, 16)),
        None,
        doc="w of recursion (4), of magnitude one; by default they follow the alphabet",
    )
    delays: tuple[int, ...] | None = setting(
        values.optional(values.many(values.integer(1, MAX_BLOCK_LEN), 16)),
        None,
        doc="d of recursion (4): 1, 2, 4, … in any order; by default ascending",
    )
    postamble: bool = setting(
        values.boolean, True, doc="Send the later half after the data; false sends all before it"
    )
    tap_powers: FloatArray | None = setting(
        values.optional(parse_tap_powers),
        None,
        doc="Linear [rx, tx, tap] or table_iv: split the power over antennas for them by (18)",
    )
    snr_db: float = setting(
        values.number(-60, 100, "dB"), 10, doc="The training's SNR that the split is made for"
    )

    def _complete(self) -> None:
        if self.delays and sorted(self.delays) != [1 << each for each in range(len(self.delays))]:
            raise SettingError("delays", "must hold each of 1, 2, 4, … once, in any order")
        if self.weights and not all(abs(abs(weight) - 1) < 5e-3 for weight in self.weights):
            raise SettingError("weights", "must each have magnitude one, such as 1, -1 or 1j")
        if self.weights and self.delays and len(self.weights) != len(self.delays):
            raise SettingError("weights", f"must be as many as the delays; give {len(self.delays)}")
        if (self.weights or self.delays) and self.set_size % 2:
            raise SettingError("set_size", "must be even to use weights or delays; or omit those")

    def build(self, band: Band) -> Training:
        shifts = math.ceil(band.antennas / self.set_size)
        length = self._length(band, shifts)
        # Zeros behind each sequence turn the cyclic shifts into plain delays: (20), (21).
        padding = (shifts - 1) * band.taps if band.guard == "zp" else 0
        check_size("length", length + padding, max(band.antennas, self.set_size) * self.set_size)
        family = np.pad(self._family(length), [(0, 0), (0, 0), (0, padding)])
        shift, member = np.divmod(np.arange(band.antennas), self.set_size)
        blocks = np.array(
            [np.roll(family[m], s * band.taps, -1) for s, m in zip(shift, member, strict=True)]
        )
        return Training(
            design=self.replace(length=length),
            band=band,
            blocks=blocks * np.sqrt(self._powers(band, blocks[0].size))[:, None, None],
            guard_len=band.cp_len,
            trailing=self.set_size // 2 if self.postamble else 0,
        )

    def recursion(self, length: int) -> tuple[list[int], list[complex]] | None:
        """The delays and weights of (4), if it is what makes the sequences of this length."""
        if self.set_size % 2 or length.bit_count() != 1:
            return None
        stages = range(length.bit_length() - 1)
        weights = self.weights or [_PHASES[self.alphabet] ** (stage + 1) for stage in stages]
        delays = self.delays or [1 << stage for stage in stages]
        return list(delays), [complex(weight / abs(weight)) for weight in weights]

    def _length(self, band: Band, shifts: int) -> int:
        given = self.length
        if stages := len(self.weights or self.delays or ()):
            if given not in (None, 1 << stages):
                raise SettingError(
                    "length", f"{stages} weights or delays make {1 << stages}; use that, or omit it"
                )
            given = 1 << stages
        radix = self.set_size if self.set_size % 2 else 2
        powers = [radix**power for power in range(17) if radix**power <= MAX_BLOCK_LEN]
        usual = max(band.fft_len, shifts * band.taps)
        if len(band.user_antennas) > 1 and band.guard == "cp":
            # Each user has its own phase between the halves, so each must tell all users apart.
            usual = max(usual, math.ceil(band.antennas * band.taps / (self.set_size // 2)))
        return block_length(
            given,
            GOLAY_LENGTHS if given and radix == 2 else powers,
            least=shifts * band.taps if band.guard == "cp" else 1,
            usual=usual,
            most_taps=(given or 0) // shifts,
        )

    def _family(self, length: int) -> ComplexArray:
        """[set, sequence, sample]: as many mutually uncorrelated sets as each has sequences."""
        if self.set_size % 2:
            family = _odd_family(self.set_size, length)
        else:
            recursion = self.recursion(length)
            ramp = _PHASES[self.alphabet] ** (np.arange(length) % 8)
            pair = recursive_pair(*recursion) if recursion else binary_pair(length) * ramp
            code = unitary_matrix(self.set_size // 2).T[:, :, None]
            family = np.kron(code, mated_sets(pair))
        order = {"binary": 2, "quaternary": 4}.get(self.alphabet)
        if order and not np.allclose(family**order, 1):
            raise SettingError(
                "alphabet",
                f"this set_size or these weights need more phases than {self.alphabet} has; use "
                "polyphase, or a set_size that is a power of two and no weights",
            )
        return family

    def _powers(self, band: Band, samples: int) -> FloatArray:
        if self.tap_powers is None:
            return np.ones(band.antennas)
        if self.tap_powers.shape[1] != band.antennas:
            raise SettingError(
                "tap_powers",
                f"is for {self.tap_powers.shape[1]} tx_antennas, and the link has "
                f"{band.antennas}; make them agree",
            )
        powers = power_split(self.tap_powers, samples, 10 ** (self.snr_db / 10))
        if not powers.all():
            raise SettingError(
                "snr_db",
                f"at {self.snr_db:g} dB the best split leaves antenna {powers.argmin()} silent; "
                "raise it or that antenna's tap_powers, or omit tap_powers for an equal split",
            )
        return powers


def _odd_family(size: int, length: int) -> ComplexArray:
    """Recursion (4) with a DFT in place of its sum and difference."""
    matrix = dft(size)
    family = matrix[:, :, None]
    while family.shape[2] < length:
        family = np.einsum("qk,kvn->qvkn", matrix, family).reshape(size, size, -1)
    return family
