"""Each design against its paper: the sequences themselves, and SᴴS ∝ I."""

import math

import numpy as np
import pytest
from gnuradio import mimopilot as mp
from gnuradio.mimopilot.training.golay_pairs import GOLAY_LENGTHS, binary_pair
from gnuradio.mimopilot.training.peaks import par_db
from gnuradio.mimopilot.training.power_split import TABLE_IV, power_split
from gnuradio.mimopilot.training.unitary import hadamard, has_hadamard
from hypothesis import given
from hypothesis import strategies as st
from reference import designs

users = st.lists(st.integers(1, 4), min_size=1, max_size=3)
tap_counts = st.integers(1, 8)
EXPONENTIAL = 10 ** (-0.3 * np.arange(8)) / np.sum(10 ** (-0.3 * np.arange(8)))


def full_band(antennas, taps, fft_len=64, guard="cp", cp_len=None, **training):
    return mp.Link(
        fft_len=fft_len,
        tones=fft_len,
        cp_len=taps if cp_len is None else cp_len,
        taps=taps,
        guard=guard,
        tx_antennas=antennas,
        payload_bytes=0,
        training=training,
    )


def assert_optimal(link):
    assert designs.distance_from_optimal(link) < 1e-5


def assert_proportional(actual, expected):
    scale = np.linalg.norm(expected) / np.linalg.norm(actual)
    np.testing.assert_allclose(actual * scale, expected, atol=1e-9)


def random_phases(*shape):
    return np.exp(2j * np.pi * np.random.default_rng(1).random(shape))


def signs(text):
    return [[{"+": 1, "-": -1, "0": 0}[sign] for sign in block] for block in text.split()]


@given(
    users,
    tap_counts,
    st.integers(16, 40),
    st.integers(0, 3),
    st.sampled_from(["chirp", "flat"]),
    st.sampled_from(["auto", "dft", "identity"]),
    st.sampled_from(["taps", "spread"]),
    st.sampled_from(["delay", "advance"]),
    st.integers(1, 2),
)
def test_lambda_shift_is_optimal(antennas, taps, teeth, spare, base, unitary, spacing, shift, comb):
    symbols = math.ceil(sum(antennas) / (teeth // taps)) + spare
    options = {"base": base, "unitary": unitary, "spacing": spacing, "shift": shift, "comb": comb}
    assert_optimal(full_band(antennas, taps, teeth * comb, symbols=symbols, **options))


@given(users, tap_counts, st.sampled_from([16, 20, 26, 52, 64]))
def test_golay_base_is_optimal_and_binary(antennas, taps, fft_len):
    link = full_band(antennas, taps, fft_len, base="golay")
    assert_optimal(link)
    spectrum = np.fft.fft(link.training.blocks[0, 0])
    np.testing.assert_allclose((spectrum / spectrum[0]) ** 2, 1, atol=1e-9)


@pytest.mark.parametrize(("shift", "sign"), [("delay", -1), ("advance", 1)])
def test_lambda_shift_is_equation_22(shift, sign):
    base, unitary = random_phases(32), np.linalg.qr(random_phases(3, 3))[0]
    link = full_band(7, 8, 32, base=base, unitary=unitary, shift=shift)
    expected = designs.lambda_shift(base, unitary, 7, 8, sign)
    assert_proportional(np.fft.fft(link.training.blocks), expected)
    assert_optimal(link)


def test_comb_sends_only_its_tones():
    spectra = np.fft.fft(mp.Link(taps=8, training={"comb": 4}).training.blocks[0, 0])
    assert set(np.flatnonzero(np.abs(spectra) > 1e-9)) == {*range(4, 25, 4), *range(40, 64, 4)}


@pytest.mark.parametrize(
    ("base", "shift", "expected_db"),
    [
        ("chirp", "delay", -16.91),
        ("golay", "delay", -17.15),
        ("flat", "delay", -26.29),
        ("flat", "advance", -17.16),
    ],
)
def test_cfo_term_of_each_base(base, shift, expected_db):
    link = full_band(2, 16, symbols=1, base=base, shift=shift)
    nodes, weights = np.polynomial.legendre.leggauss(6)
    errors = [designs.cfo_error(link, [0.05 * node], EXPONENTIAL).sum() for node in nodes]
    assert 10 * np.log10(weights @ errors / 2) == pytest.approx(expected_db, abs=0.02)


@pytest.mark.parametrize(
    ("tones", "base", "sampled", "oversampled"),
    [(64, "chirp", 0, 2.59), (64, "golay", 2.6, 3), (64, "flat", 18.06, 18.06)],
)
def test_par_of_each_base(tones, base, sampled, oversampled):
    blocks = mp.Link(tones=tones, tx_antennas=8, training={"base": base}).training.blocks
    assert par_db(blocks, 1) == pytest.approx(sampled, abs=0.02)
    assert par_db(blocks) == pytest.approx(oversampled, abs=0.02)


@pytest.mark.parametrize(("base", "limit_db"), [("chirp", 3.5), ("golay", 3.02)])
@pytest.mark.parametrize("fft_len", [64, 256])
def test_par_stays_low_with_a_guard_band(fft_len, base, limit_db):
    link = mp.Link(fft_len=fft_len, tx_antennas=8, training={"base": base})
    assert par_db(link.training.blocks) < limit_db


@pytest.mark.parametrize(
    ("kind", "antennas", "shifts_on_a_code"),
    [
        ("lambda_shift", 4, 1),
        ("lambda_shift", 16, 2),
        ("lambda_shift", [2, 2], 1),
        ("alamouti", 2, 1),
        ("alamouti", 8, 2),
        ("impulse", 1, 1),
        ("impulse", 4, 2),
    ],
)
def test_on_52_tones_codes_cost_nothing_and_a_second_shift_one_db(kind, antennas, shifts_on_a_code):
    gain = designs.noise_gain_on_tones(mp.Link(tx_antennas=antennas, training={"kind": kind}))
    assert 10 * np.log10(gain) == pytest.approx(1.03 * (shifts_on_a_code - 1), abs=0.01)


def test_spread_shifts_beat_adjacent_ones_with_a_guard_band():
    spread, adjacent = (
        mp.Link(tx_antennas=2, training={"symbols": 1, "spacing": spacing})
        for spacing in ("auto", "taps")
    )
    assert designs.noise_gain_on_tones(adjacent) > 10 * designs.noise_gain_on_tones(spread)


def test_own_shifts_keep_users_apart_under_a_cfo():
    def leak(separate):
        link = full_band([2, 2], 16, separate_users=separate)
        return designs.cfo_error(link, [0, 0.1], EXPONENTIAL)[:32, 32:].sum()

    assert leak(True) < leak(False) / 30


@given(users, tap_counts, st.integers(16, 40), st.sampled_from(["chirp", "flat"]))
def test_alamouti_is_optimal(antennas, taps, fft_len, base):
    assert_optimal(full_band(antennas, taps, fft_len, kind="alamouti", base=base))


def test_alamouti_is_equations_28_and_29():
    x, z = np.fft.fft(binary_pair(16), 32)  # Neither is flat, but together they meet (27).
    link = full_band(5, 8, 32, kind="alamouti", base=x, second=z)
    assert_proportional(np.fft.fft(link.training.blocks), designs.alamouti(x, z, 5, 8))
    assert_optimal(link)


@given(
    users,
    tap_counts,
    st.sampled_from(["cp", "zp"]),
    st.integers(2, 8),
    st.sampled_from(["auto", "polyphase"]),
)
def test_golay_set_is_optimal(antennas, taps, guard, set_size, alphabet):
    options = {"set_size": set_size, "alphabet": alphabet}
    link = full_band(antennas, taps, 16, guard, kind="golay_set", **options)
    assert_optimal(link)
    assert (link.training.count, link.training.trailing) == (set_size, set_size // 2)


@given(st.permutations([1, 2, 4, 8, 16]), st.sampled_from(["cp", "zp"]))
def test_any_delays_and_weights_are_optimal(delays, guard):
    options = {"delays": delays, "weights": random_phases(5)}
    assert_optimal(full_band(5, 7, 16, guard, kind="golay_set", **options))


@pytest.mark.parametrize("length", [20, 32, 52])
@pytest.mark.parametrize(("alphabet", "phases"), [("binary", 2), ("quaternary", 4)])
def test_golay_set_keeps_to_its_alphabet(length, alphabet, phases):
    link = full_band(6, 5, kind="golay_set", set_size=4, length=length, alphabet=alphabet)
    assert_optimal(link)
    unit = link.training.blocks / np.abs(link.training.blocks).max()
    assert len(np.unique(np.round(unit, 6) + 0)) == phases


@pytest.mark.parametrize(
    ("guard", "table"),
    [
        ("zp", ["+++-00 +-++00", "++-+00 +---00", "00+++- 00+-++", "00++-+ 00+---"]),
        ("cp", ["+++- +-++", "++-+ +---", "+-++ +++-", "-+++ --+-"]),
    ],
)
def test_golay_set_is_tables_2_and_3(guard, table):
    link = full_band(4, 2, 16, guard, cp_len=1, kind="golay_set", length=4)
    assert_proportional(link.training.blocks, np.array([signs(row) for row in table]))
    assert_optimal(link)


def test_golay_halves_can_be_adjacent():
    apart, adjacent = (
        mp.Link(training={"kind": "golay_set", "postamble": postamble}).frame.training_starts
        for postamble in (True, False)
    )
    assert np.diff(adjacent) == 80
    assert np.diff(apart) > 6000


@pytest.mark.parametrize("length", [length for length in GOLAY_LENGTHS if length < 700])
def test_binary_pairs_are_complementary(length):
    pair = binary_pair(length)
    assert set(pair.ravel()) <= {1, -1}
    total = sum(np.correlate(each, each, "full") for each in pair)
    np.testing.assert_array_equal(total, 2 * length * (np.arange(1 - length, length) == 0))


def test_hadamard_matrices():
    sizes = [size for size in range(1, 50) if has_hadamard(size)]
    assert sizes[:8] == [1, 2, 4, 8, 12, 16, 20, 24]
    for size in sizes:
        np.testing.assert_array_equal(hadamard(size).T @ hadamard(size), size * np.eye(size))


@pytest.mark.parametrize("snr_db", [-20, -10, 0, 30])
def test_no_split_beats_the_power_split(snr_db):
    snr = 10 ** (snr_db / 10)

    def error(powers):
        return np.sum(1 / (1 / TABLE_IV + 16 * snr / 3 * powers[:, None]))

    best = power_split(TABLE_IV, 16, snr)
    assert best.sum() == pytest.approx(3)
    rivals = 3 * np.random.default_rng(0).dirichlet(np.ones(3), 200)
    assert all(error(best) < error(0.99 * best + 0.01 * rival) for rival in rivals)
    assert np.allclose(best, 1, atol=0.01) == (snr_db == 30)


def test_power_split_reaches_the_waveform():
    link = full_band(3, 4, kind="golay_set", length=8, tap_powers="table_iv", snr_db=-5)
    matrix = designs.training_matrix(link)
    expected = np.diag(np.repeat(power_split(TABLE_IV, 16, 10**-0.5), 4))
    gram = matrix.conj().T @ matrix
    np.testing.assert_allclose(gram / gram.diagonal().mean(), expected, atol=1e-5)


@pytest.mark.parametrize("kind", ["chu", "frank", "zcz", "impulse"])
@given(antennas=users, taps=tap_counts, fft_len=st.integers(16, 40))
def test_baselines_are_optimal(kind, antennas, taps, fft_len):
    assert_optimal(full_band(antennas, taps, fft_len, kind=kind))


@pytest.mark.parametrize("guard", ["cp", "zp"])
def test_impulses_are_those_of_both_papers(guard):
    symbol = full_band(3, 8, 64, guard, kind="impulse")
    block = full_band(3, 8, 64, guard, kind="impulse", length=24)
    for link, length in ((symbol, 64), (block, 24)):
        assert_proportional(link.training.blocks[:, 0], np.eye(length)[[0, 8, 16]])
        assert_optimal(link)


@pytest.mark.parametrize(("kind", "phases"), [("frank", 8), ("zcz", 2)])
def test_baselines_keep_to_their_alphabets(kind, phases):
    blocks = full_band(2, 16, kind=kind).training.blocks
    np.testing.assert_allclose((blocks / np.abs(blocks).max()) ** phases, 1, atol=1e-9)


def test_random_is_bpsk_seeded_and_not_optimal():
    first, second = (full_band(2, 16, kind="random", symbols=1, seed=seed) for seed in (0, 1))
    spectra = np.fft.fft(first.training.blocks)
    np.testing.assert_allclose((spectra / np.abs(spectra).max()) ** 2, 1, atol=1e-9)
    assert not np.allclose(first.training.blocks, second.training.blocks)
    assert designs.distance_from_optimal(first) > 0.1
