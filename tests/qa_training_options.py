"""Custom training, the rank check and its advice, and bad options."""

import json
import re

import numpy as np
import pytest
from gnuradio import mimopilot as mp
from hypothesis import given
from hypothesis import strategies as st
from reference import designs

KINDS = ["lambda_shift", "alamouti", "golay_set", "impulse", "chu", "frank", "zcz", "random"]


def custom(antennas=1, **options):
    return mp.Link(tx_antennas=antennas, training={"kind": "custom", **options})


def noise(*shape):
    return np.random.default_rng(2).normal(size=(*shape, 2)) @ [1, 1j]


def assert_same_shape_of_signal(actual, expected):
    np.testing.assert_allclose(
        actual / np.linalg.norm(actual), expected / np.linalg.norm(expected), atol=1e-7
    )


def assert_round_trips(link):
    copy = mp.Link(**json.loads(json.dumps(link.to_dict())))
    np.testing.assert_array_equal(copy.training.waveform, link.training.waveform)
    assert copy == link


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("preset", ["1x1", "2x2", "4x4"])
@pytest.mark.parametrize("guard", ["cp", "zp"])
def test_every_kind_builds_on_the_presets_and_round_trips(kind, preset, guard):
    link = mp.Link.preset(preset, guard=guard, training={"kind": kind})
    matrix = designs.training_matrix(link)
    assert np.linalg.matrix_rank(matrix, 1e-5 * np.linalg.norm(matrix, 2)) == matrix.shape[1]
    assert_round_trips(link)


@pytest.mark.parametrize(
    "training",
    [
        {"base": noise(52), "unitary": np.linalg.qr(noise(3, 3))[0], "shift": "advance"},
        {"kind": "alamouti", "base": "golay", "second": noise(64), "symbols": 4},
        {"kind": "golay_set", "weights": np.exp(1j * np.arange(5)), "delays": [4, 1, 16, 2, 8]},
        {"kind": "golay_set", "set_size": 6, "tap_powers": np.abs(noise(2, 3))},
        {"kind": "custom", "samples": noise(2, 3, 50), "symbols": 6, "power_db": 3},
        {"kind": "custom", "tones": noise(52), "repeats": 2},
    ],
)
def test_arrays_among_the_options_round_trip(training):
    assert_round_trips(mp.Link(tx_antennas=2, training=training))


def test_wifi_ltf_is_the_standard_field():
    waveform = mp.Link.preset("wifi-ltf").training.waveform[0]
    # The first samples of the long symbol, in the standard's worked example.
    published = [0.156, -0.005 - 0.120j, 0.040 - 0.111j, 0.097 + 0.083j, 0.021 + 0.028j]
    np.testing.assert_allclose(waveform[32:37] / waveform[32] * 0.15625, published, atol=1e-3)
    np.testing.assert_array_equal(waveform[:96], waveform[64:])
    assert len(waveform) == 160


def test_users_take_turns_with_one_list():
    field = mp.Link.preset("wifi-ltf").training.waveform[0]
    link = mp.Link.preset("wifi-ltf", tx_antennas=[1, 1], rx_antennas=8)
    assert_same_shape_of_signal(link.training.waveform, np.kron(np.eye(2), field))
    assert link.frame_len == 320


def test_forms_of_tones_agree():
    tones = noise(2, 52)
    bins = np.zeros((2, 64), complex)
    bins[:, np.r_[38:64, 1:27]] = tones
    forms = [tones, tones[:, None], tones.T, bins, np.insert(tones, 26, 0, 1), 1e300 * tones]
    for form in forms:
        blocks = custom(2, tones=form).training.blocks
        assert_same_shape_of_signal(blocks[:, 0], np.fft.ifft(bins))


def test_samples_are_sent_as_given():
    samples = noise(3, 40)
    expected = np.concatenate([samples[:, -20:], samples], axis=1).reshape(1, -1)
    assert_same_shape_of_signal(custom(samples=samples, guard_len=20).training.waveform, expected)


def refusal(**fields):
    with pytest.raises(ValueError, match=r"^training") as error:
        mp.Link(**fields)
    return str(error.value)


@given(
    st.integers(1, 3), st.integers(1, 2), st.integers(1, 12), st.integers(0, 9), st.integers(0, 3)
)
def test_rank_check_agrees_with_the_dense_matrix(antennas, blocks, taps, shift, nulls):
    spectra = noise(blocks, 24)
    spectra[:, : 6 * nulls] = 0
    samples = np.array([np.roll(np.fft.ifft(spectra), m * shift, -1) for m in range(antennas)])
    columns = [np.roll(each, tap, -1).ravel() for each in samples for tap in range(taps)]
    spread = np.linalg.eigvalsh(np.conj(columns) @ np.transpose(columns))
    fields = {"tx_antennas": antennas, "taps": taps, "tones": 64}
    fields["training"] = {"kind": "custom", "samples": samples}
    if spread[0] < 1e-12 * spread[-1]:
        assert "cannot resolve" in refusal(**fields)
    elif spread[0] > 1e-8 * spread[-1]:
        mp.Link(**fields)


@pytest.mark.parametrize(
    ("fields", "training"),
    [
        ({"tx_antennas": 4}, {"symbols": 1}),
        ({"tx_antennas": 9, "tones": 64}, {"symbols": 2}),
        ({"tx_antennas": [2, 3], "tones": 64}, {"symbols": 1, "comb": 2}),
        ({"tx_antennas": 6, "guard": "zp"}, {"symbols": 1}),
        ({"tx_antennas": 16, "fft_len": 512}, {"symbols": 3}),
        ({"tx_antennas": 16}, {"kind": "alamouti", "symbols": 2}),
        ({"tx_antennas": 8}, {"kind": "random", "symbols": 2}),
        ({"tx_antennas": 5}, {"kind": "impulse", "symbols": 1}),
    ],
)
def test_rank_advice_works_and_is_the_nearest(fields, training):
    message = refusal(**fields, training=training)
    symbols, taps = map(int, re.search(r"symbols to (\d+).* taps to (\d+)", message).groups())
    mp.Link(**fields, training=training | {"symbols": symbols})
    mp.Link(**fields, training=training, taps=taps)
    refusal(**fields, training=training | {"symbols": symbols - 1})
    refusal(**fields, training=training, taps=taps + 1)


@pytest.mark.parametrize("tones", [2048, 1664])
def test_equal_antennas_are_refused_on_a_large_link(tones):
    training = {"kind": "custom", "tones": np.tile(np.exp(1j * noise(tones).real), (2, 1))}
    assert "differ" in refusal(fft_len=2048, tones=tones, tx_antennas=2, training=training)


def test_one_tap_of_overlap_is_found_on_a_large_full_band():
    def fields(shift):
        samples = np.eye(2048)[[0, shift]]
        training = {"kind": "custom", "samples": samples}
        return {"fft_len": 2048, "tones": 2048, "tx_antennas": 2, "training": training}

    mp.Link(**fields(512))
    assert "taps to 511" in refusal(**fields(511))


def test_the_largest_link_builds():
    assert mp.Link(fft_len=8192, tx_antennas=16, payload_bytes=0).training.count == 8


@pytest.mark.parametrize(
    ("fields", "training", "key", "advised"),
    [
        ({"tones": 48}, {"base": "golay"}, "tones", [40, 52]),
        ({}, {"comb": 3}, "comb", [2]),
        ({}, {"comb": 4}, "comb", [2]),
        ({}, {"symbols": 6, "unitary": "hadamard"}, "symbols", [4, 8]),
        ({}, {"symbols": 3, "unitary": [[1, 1], [1, -1]]}, "symbols", [2]),
        ({}, {"kind": "alamouti", "symbols": 3}, "symbols", [4]),
        ({}, {"kind": "golay_set", "length": 48}, "length", [40, 52]),
        ({}, {"kind": "golay_set", "length": 64, "set_size": 3}, "length", [27, 81]),
        ({"tx_antennas": 4}, {"kind": "golay_set", "length": 16}, "length", [32]),
        ({"tx_antennas": 4}, {"kind": "chu", "length": 63}, "length", [64]),
        ({"tx_antennas": 4}, {"kind": "zcz", "length": 64}, "length", [128]),
        ({}, {"kind": "chu", "root": 2}, "root", [1, 3]),
        ({}, {"kind": "frank", "length": 50}, "length", [49, 64]),
        ({}, {"kind": "custom", "tones": [1] * 52, "guard_len": 4}, "guard_len", [15]),
    ],
)
def test_a_design_that_cannot_exist_names_settings_that_work(fields, training, key, advised):
    message = refusal(**fields, training=training)
    assert " or ".join(map(str, advised)) in message.split(";")[1]
    for value in advised:
        if key in fields:
            mp.Link(**fields | {key: value}, training=training)
        else:
            mp.Link(**fields, training=training | {key: value})
    if taps := re.search(r"taps to (\d+)", message):
        mp.Link(**fields, training=training, taps=int(taps[1]))


@pytest.mark.parametrize(
    ("training", "words"),
    [
        ({"base": "chrip"}, "did you mean 'chirp'"),
        ({"base": [1] * 50}, "52 in order of frequency"),
        ({"base": [0] * 52}, "only zeros"),
        ({"unitary": [[1, 1], [1, 1]]}, "not unitary"),
        ({"unitary": [[0, 0], [0, 0]]}, "not unitary"),
        ({"unitary": [1, 1]}, "square"),
        ({"symbols": 10**9}, "limit"),
        ({"kind": "chu", "length": 65536, "symbols": 1024}, "limit"),
        ({"kind": "golay_set", "length": 65536, "set_size": 64}, "limit"),
        ({"kind": "golay_set", "set_size": 6, "alphabet": "binary"}, "polyphase"),
        ({"kind": "golay_set", "delays": [1, 2, 2]}, "once"),
        ({"kind": "golay_set", "weights": [1, 2]}, "magnitude one"),
        ({"kind": "golay_set", "weights": [1, "nan"]}, "magnitude one"),
        ({"kind": "golay_set", "tap_powers": "table_iv"}, "3 tx_antennas"),
        ({"kind": "golay_set", "tap_powers": [[0, -3], [0, -3]]}, "not dB"),
        ({"kind": "golay_set", "tap_powers": [[1], [1e-6]]}, "silent"),
        ({"kind": "custom"}, "samples or tones"),
        ({"kind": "custom", "samples": [1], "tones": [1]}, "beside"),
        ({"kind": "custom", "samples": np.ones((3, 64))}, "2 tx_antennas"),
        ({"kind": "custom", "samples": [1, np.nan]}, "finite"),
        ({"kind": "custom", "samples": np.ones(1000), "repeats": 1024}, "limit"),
        ({"kind": "custom", "tones": [[1] * 52, [0] * 52]}, "antenna 1 sends only zeros"),
    ],
)
def test_bad_options_name_the_cause(training, words):
    assert words in refusal(tx_antennas=2, training=training)
