"""The sequences themselves: Fig. 1, Tables I to III, and what they cost."""

import itertools
import math

import numpy as np

from ...arrays import ComplexArray, FloatArray
from ...link import Link
from ...theory import observe, par_db
from ...training import Training
from ..claims import Claim, near
from ..figure import Curve, Outcome, Panel, Table

_PRINTED_PAIR = ("+++-++-++++---+-", "+++-++-+---+++-+")
_PRINTED_EXAMPLES = {
    "zp": ["+++-00", "+-++00", "++-+00", "+---00", "00+++-", "00+-++", "00++-+", "00+---"],
    "cp": ["+++-", "+-++", "++-+", "+---", "+-++", "+++-", "-+++", "--+-"],
}
_PRINTED_GRAMS = {"zp": 12, "cp": 8}


def _training(
    antennas: int, taps: int, guard: str, length: int, kind: str = "golay_set"
) -> Training:
    """With a mean power of one on each antenna, as in the paper."""
    link = Link(tx_antennas=antennas, tones=64, taps=taps, cp_len=taps - 1, payload_bytes=0)
    training = link.replace(guard=guard, training={"kind": kind, "length": length}).training
    return training.scaled(math.sqrt(antennas / training.power))


def _signs(sequence: ComplexArray) -> str:
    return "".join("0+-"[int(sign)] for sign in np.sign(sequence.real.round(6)))


def _wrong(stated: str, things: str, ours: list[str], printed: list[str]) -> Claim:
    count = sum(own != theirs for own, theirs in zip(ours, printed, strict=True))
    return Claim(stated, f"Of {len(printed)} {things}, those that differ", count, near(0), "")


def _correlation(left: ComplexArray, right: ComplexArray, periodic: bool) -> FloatArray:
    """(1) or (2), over the lags from 1 − N to N − 1."""
    length = len(left)
    aperiodic = np.correlate(right, left, "full").real
    if not periodic:
        return aperiodic
    return aperiodic + np.r_[aperiodic[length:], 0, aperiodic[: length - 1]]


def correlations(quick: bool) -> Outcome:
    sets = _training(2, 8, "cp", 16).blocks
    lags, panels, worst = np.arange(-15, 16), [], 0.0
    pairs = {"autocorrelation, set 1": (0, 0), "autocorrelation, set 2": (1, 1)}
    pairs["cross-correlation"] = (0, 1)
    for periodic, (name, (left, right)) in itertools.product((False, True), pairs.items()):
        first, second = (_correlation(sets[left, at], sets[right, at], periodic) for at in (0, 1))
        parts = {"first sequences": first, "second sequences": second, "sum": first + second}
        title = f"{'Periodic' if periodic else 'Aperiodic'} {name}"
        curves = [Curve(label, lags, theory=values) for label, values in parts.items()]
        panels.append(Panel(title, "Lag", "Correlation", curves))
        ideal = 32 * (lags == 0) * (left == right)
        worst = max(worst, np.abs(first + second - ideal).max())
    ours = [_signs(each) for each in sets[:, 0]]
    claims = [
        _wrong("Recursion (4) gives the printed a₀ and a₁", "sequences", ours, [*_PRINTED_PAIR]),
        Claim(
            "Each set's autocorrelations sum to an impulse, and the cross-correlations to zero",
            "Largest departure in any panel, to 9 decimals",
            round(worst, 9),
            near(0),
            "",
        ),
    ]
    return Outcome(panels, claims)


def _name_of(block: ComplexArray, u: ComplexArray, v: ComplexArray, taps: int) -> str:
    """`u` and `v` are a₀ and a₁; zeros follow them where the block is longer."""
    bases = {"u": u, "v": v, "ŭ": u[::-1].conj(), "v̆": v[::-1].conj()}
    for shift, (name, base), sign in itertools.product(
        range(0, len(block), taps), bases.items(), (1, -1)
    ):
        if np.allclose(block, sign * np.roll(np.pad(base, (0, len(block) - len(base))), shift)):
            return "−" * (sign < 0) + name + f" shifted by {shift}" * (shift > 0)
    return "none of them"


def assignment(quick: bool) -> Outcome:
    taps, length, columns = 7, 32, []
    for guard in ("zp", "cp"):
        blocks = _training(8, taps, guard, length).blocks
        u, v = blocks[:2, 0, :length]
        columns += [[_name_of(block, u, v, taps) for block in blocks[:, at]] for at in (0, 1)]
    shifts = ["", *(f" shifted by {pair * taps}" for pair in (1, 2, 3))]
    halves = (("u", "v"), ("v̆", "−ŭ"))
    printed = [name + shift for half in halves for shift in shifts for name in half]
    header = ["Antenna", "ZP preamble", "ZP postamble", "CP preamble", "CP postamble"]
    stated = f"Each further pair of antennas shifts the two sets by L + 1, here {taps}"
    return Outcome(
        Table(header, list(zip(range(1, 9), *columns, strict=True))),
        [_wrong(stated, "blocks", [name for column in columns for name in column], printed * 2)],
    )


def example(guard: str, quick: bool) -> Outcome:
    training = _training(4, 2, guard, 4)
    signs = [[_signs(block) for block in blocks] for blocks in training.blocks]
    power = np.abs(training.blocks).max() ** 2
    rows = [[tx + 1, f"[{one}]", f"[{two}]", f"{power:.4g}"] for tx, (one, two) in enumerate(signs)]
    gram, printed = observe(training).gram(np.arange(2), np.arange(2)), _PRINTED_GRAMS[guard]
    ours = [each for pair in signs for each in pair]
    claims = [
        _wrong("The printed sequences", "sequences", ours, _PRINTED_EXAMPLES[guard]),
        Claim(
            f"SSᴴ = {printed}·I₈",
            "Largest departure of an entry, to 9 decimals",
            np.abs(gram - printed * np.eye(8)).max().round(9),
            near(0),
            "",
        ),
    ]
    return Outcome(Table(["Antenna", "Preamble", "Postamble", "Power of a sign"], rows), claims)


def _peak_claims() -> list[Claim]:
    cases = [
        ("With ZP the PAPR is 1 + ℓ/N", _training(8, 8, "zp", 64), 1 + 24 / 64),
        ("With CP the PAPR is 1", _training(8, 8, "cp", 64), 1),
        ("That of impulses is N_T·(L + 1)", _training(8, 8, "cp", 64, "impulse"), 64),
    ]
    quantity = "PAPR for 8 antennas, 8 taps and N = 64"
    return [
        Claim(stated, quantity, round(10 ** (par_db(training.blocks, 1) / 10), 6), near(ratio), "")
        for stated, training, ratio in cases
    ]


def costs(quick: bool) -> Outcome:
    length, lags = 128, 4 // 2 * 32
    stages = int(math.log2(length))
    recursive = 8 * (stages - 1) * lags + 4 * (length - 2 * stages + 1)
    direct = 2 * lags * (2 * length - 1)
    length, unknowns = 64, 8 * 16
    stages = int(math.log2(length))
    products = (length * (3 * stages + 4), 2 * length * unknowns)
    sums = (6 * length * stages + unknowns, (2 * length - 1) * unknowns)
    counts = {
        "ZP additions; N = 128, L = 31, 4 antennas": (recursive, direct),
        "CP complex products; N = 64, L = 15, 8 antennas": products,
        "CP complex additions; the same": sums,
    }
    rows = [[name, fast, slow, f"{1 - fast / slow:.1%}"] for name, (fast, slow) in counts.items()]
    claims = [
        Claim(
            "The recursive correlator takes 3532 additions",
            "Its formula",
            recursive,
            near(3532),
            "",
        ),
        Claim("The direct one takes 32640", "Its formula", direct, near(32640), ""),
        Claim(
            "The FFT estimator saves 94%",
            "Complex products saved",
            100 * (1 - products[0] / products[1]),
            near(94, 0.5),
            "%",
            "The paper's own counts give less than 94%, for products and for additions alike. It "
            "does not say how it weighs the two, but no weighting can exceed the larger saving.",
        ),
    ]
    return Outcome(Table(["Count", "Fast", "Direct", "Saving"], rows), claims + _peak_claims())
