"""Every fast correlator against the general one and the dense Sᴴr, and the Golay estimators."""

import attrs
import numpy as np
import pytest
from gnuradio import mimopilot as mp
from gnuradio.mimopilot.benchmark import PARTS, QUICK, Case
from gnuradio.mimopilot.training.correlators import (
    CORRELATORS,
    applicable_correlators,
    choose_correlator,
)
from hypothesis import given
from hypothesis import strategies as st
from reference import designs
from reference.receive import gaussian

GOLAY = {"golay_fft", "golay_recursion", "golay_egc_fgc", "golay_fgc"}


def assert_all_equal_the_dense_product(link, expected_names):
    names = applicable_correlators(link.training)
    assert {"general", "direct", *expected_names} <= set(names)
    matrix = designs.training_matrix(link)
    received = gaussian(np.random.default_rng(0), 3, len(matrix))
    expected = received @ matrix.conj()
    spectra = np.fft.fft(received.reshape(3, link.training.count, -1), norm="ortho")
    for name in names:
        matched = mp.kernel.training_correlator(link.replace(correlator=name)).process(spectra)
        assert np.linalg.norm(matched - expected) < 2e-6 * np.linalg.norm(expected), name


def sounding(antennas, training, **fields):
    return mp.Link(tx_antennas=antennas, payload_bytes=0, training=training, **fields)


CASES = [
    ("one_fft", sounding(2, {})),
    ("one_fft", sounding([2, 2], {})),
    ("one_fft", sounding(4, {"symbols": 1, "shift": "advance"}, tones=64)),
    ("one_fft", sounding(7, {"symbols": 3, "comb": 2}, fft_len=54, tones=54, taps=7)),
    ("one_fft", sounding(3, {"unitary": "identity"}, guard="zp")),
    ("one_fft", sounding(3, {"kind": "frank"})),
    ("alamouti", sounding(7, {"kind": "alamouti", "second": "golay"})),
    ("alamouti", sounding(4, {"kind": "alamouti"}, fft_len=37, tones=37)),
    ("golay_fft", sounding(5, {"kind": "golay_set"})),
    ("golay_fft", sounding(7, {"kind": "golay_set", "alphabet": "polyphase"}, guard="zp")),
    ("golay_fft", sounding(3, {"kind": "golay_set", "length": 52, "tap_powers": "table_iv"})),
    ("general", sounding(4, {"kind": "golay_set", "set_size": 3})),
    ("general", sounding(2, {"kind": "random"})),
    ("general", sounding(1, {"kind": "golay_set"})),
    ("golay_fft", sounding(4, {"kind": "golay_set"}, oversampling=2)),
    ("one_fft", sounding(3, {"kind": "chu"}, oversampling=3)),
    ("general", sounding(4, {"symbols": 2}, guard="zp")),
]


@pytest.mark.parametrize(("cheapest", "link"), CASES)
def test_correlators_agree_and_the_cheapest_is_chosen(cheapest, link, vector_target):
    assert choose_correlator(link.training)[0] == cheapest
    assert_all_equal_the_dense_product(link, [cheapest])


@given(
    st.integers(0, 6).flatmap(lambda stages: st.permutations([1 << m for m in range(stages)])),
    st.integers(1, 9),
    st.sampled_from([2, 4, 6]),
    st.sampled_from(["cp", "zp"]),
    st.booleans(),
)
def test_golay_correlators_take_any_recursion(delays, antennas, set_size, guard, binary):
    length, shifts = 1 << len(delays), -(-antennas // set_size)
    angles = np.random.default_rng(length).integers(0, 100, len(delays))
    weights = (-1.0) ** angles if binary else np.exp(1j * angles)
    training = {"kind": "golay_set", "set_size": set_size, "length": length}
    if delays:
        training |= {"delays": delays, "weights": weights}
    guard = guard if length >= shifts else "zp"
    taps = min(7, length // shifts) if guard == "cp" else 7
    assert_all_equal_the_dense_product(sounding(antennas, training, guard=guard, taps=taps), GOLAY)


def test_a_training_that_is_only_nearly_shifted_gets_the_general_correlator():
    blocks = sounding(2, {}).training.blocks.copy()
    assert choose_correlator(sounding(2, {"kind": "custom", "samples": blocks}).training)[0] == (
        "one_fft"
    )
    blocks[1, 2, 5] *= 1.001
    link = sounding(2, {"kind": "custom", "samples": blocks})
    assert choose_correlator(link.training)[0] == "general"


def test_a_correlator_that_does_not_fit_is_refused_with_those_that_do():
    with pytest.raises(ValueError, match=r"^correlator: golay_fgc .* general, direct, one_fft"):
        mp.Link.preset("2x2", correlator="golay_fgc")


@pytest.mark.parametrize("guard", ["cp", "zp"])
@pytest.mark.parametrize("correlator", sorted(GOLAY | {"direct"}))
def test_golay_blue_and_lmmse_are_equations_26_to_31(guard, correlator):
    training = {"kind": "golay_set", "length": 32, "alphabet": "quaternary"}
    link = sounding(4, training, guard=guard, taps=8, rx_antennas=8, correlator=correlator)
    rng, matrix = np.random.default_rng(3), designs.training_matrix(link)
    energy, powers = np.sum(np.abs(matrix[:, 0]) ** 2), np.exp(-np.arange(8.0))
    variance = 0.05 * energy
    cir = gaussian(rng, 40, 8, 4, 8) * np.sqrt(powers)
    received = cir.reshape(40, 8, -1) @ matrix.T + gaussian(rng, 40, 8, len(matrix)) * variance**0.5
    frames = np.zeros((40, 8, link.frame_len), complex)
    for start, block in zip(link.frame.training_starts, np.split(received, 2, -1), strict=True):
        first = start + (link.cp_len if guard == "cp" else 0)
        frames[..., first : first + block.shape[-1]] = block
    blue = (received @ matrix.conj() / energy).reshape(cir.shape)

    for estimator, alpha in (("ls", 0), ("lmmse", 1)):
        estimate = mp.estimate_channel(link.replace(estimator=estimator), frames, variance, powers)
        shrink = energy * powers / (energy * powers + alpha * variance)
        np.testing.assert_allclose(estimate, blue * shrink, atol=2e-5)
        error = np.mean(np.abs(estimate - cir) ** 2) / np.mean(shrink * variance / energy)
        assert 10 * np.log10(error) == pytest.approx(0, abs=0.2)


def test_the_benchmark_compares_every_correlator():
    rows = list(PARTS["estimators"](QUICK))
    assert {row["correlator"] for row in rows} == set(CORRELATORS)
    picked = [row["correlator"] for row in rows if row["auto"]]
    assert picked == [*["one_fft"] * 3, "alamouti", *["golay_fft"] * 2]


def test_the_benchmark_takes_a_users_link_and_refuses_a_wrong_result(monkeypatch):
    plan = attrs.evolve(QUICK, own=Case("mine", sounding(2, {}), mp.Channel()))
    assert {row["case"] for row in PARTS["estimators"](plan)} == {"mine"}
    make = mp.kernel.training_correlator

    def faulty(link):
        return make(link.replace(training="random") if link.correlator == "direct" else link)

    monkeypatch.setattr(mp.kernel, "training_correlator", faulty)
    with pytest.raises(RuntimeError, match="direct is wrong"):
        list(PARTS["estimators"](plan))
