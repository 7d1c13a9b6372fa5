from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from codec_links import links
from gnuradio import mimopilot as mp
from gnuradio.mimopilot.link.presets import preset_names
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from reference import frame_bits
from reference import transmit as model

LINK = mp.Link.preset("2x2")


@settings(max_examples=80)
@given(links(), st.integers(0, 65535), st.floats(0, 1))
def test_every_stage_matches_the_model(link, sequence, fill):
    payload = np.random.default_rng(sequence).bytes(round(fill * link.payload_bytes))
    for user in range(link.users):
        expected = model.symbols(link, payload, user, sequence)
        symbols = mp.kernel.frame_encoder(link, user).process(payload, sequence)
        assert_allclose(symbols, expected.ravel(), atol=1e-6)

        grid = mp.kernel.training_inserter(link, user).process(symbols)
        training = np.fft.fft(link.training.blocks[model.antennas_of(link, user)], norm="ortho")
        spectra = model.data_spectra(link, expected, user)
        assert_allclose(grid, np.r_[training.ravel(), spectra.ravel()], atol=1e-5)

        sent = mp.kernel.framer(link, user).process(grid)
        assert_allclose(sent, model.transmit(link, payload, user, sequence), atol=1e-6)
        assert_array_equal(mp.transmit(link, payload, user, sequence), sent)


@pytest.mark.parametrize("name", preset_names())
def test_presets_match_the_model_and_send_exactly_their_training(name, vector_target):
    link = mp.Link.preset(name)
    payload = b"hello"[: link.payload_bytes]
    sent = np.vstack([mp.transmit(link, payload, user) for user in range(link.users)])
    assert sent.dtype == np.complex64
    assert sent.shape == (link.total_tx_antennas, link.frame_len)
    expected = [model.transmit(link, payload, user) for user in range(link.users)]
    assert_allclose(sent, np.vstack(expected), atol=1e-6)

    if link.training.is_embedded:
        return  # Data is sent on top of it: see qa_hopping.py.
    step = link.training.block_len + link.training.guard_len
    places = link.frame.training_starts[:, None] + np.arange(step)
    assert_array_equal(sent[:, places.ravel()], link.training.waveform)


@pytest.mark.parametrize("guard", ["cp", "zp"])
@pytest.mark.parametrize("guard_len", [16, 37, 100])
def test_training_blocks_have_their_own_length_and_guard(guard, guard_len):
    samples = np.exp(2j * np.pi * np.random.default_rng(1).random((3, 37)))[None]
    training = {"kind": "custom", "samples": samples, "guard_len": guard_len}
    link = mp.Link(guard=guard, tones=64, training=training, payload_bytes=20)
    assert_allclose(mp.transmit(link, b"odd"), model.transmit(link, b"odd"), atol=1e-6)


def test_the_code_is_that_of_802_11():
    """The generators' impulse response, written out, anchors the model."""
    response = frame_bits.codeword(LINK, np.array([0x80], np.uint8))[:14]
    assert "".join(map(str, response)) == "11011111001011"


@pytest.mark.parametrize("antennas", [1, 2, 4])
@pytest.mark.parametrize("modulation", ["bpsk", "256qam"])
def test_power_is_what_the_link_states(antennas, modulation):
    link = mp.Link(tx_antennas=antennas, modulation=modulation, payload_bytes=2000)
    power = np.sum(np.abs(mp.transmit(link, b"")) ** 2) / link.frame_len
    assert power == pytest.approx(link.frame.power, rel=0.04)


@pytest.mark.parametrize("modulation", ["bpsk", "qpsk", "256qam"])
@pytest.mark.parametrize(("fft_len", "payload_bytes"), [(8192, 1), (2048, 20), (64, 5000)])
def test_padding_and_repeats_make_no_peaks(fft_len, payload_bytes, modulation):
    link = mp.Link(fft_len=fft_len, cp_len=16, payload_bytes=payload_bytes, modulation=modulation)
    for sequence in range(4):
        power = np.abs(mp.transmit(link, b"", 0, sequence)[0, link.frame.data_start :]) ** 2
        # Gaussian samples pass this in one frame of a thousand.
        assert power.max() / power.mean() < np.log(1000 * len(power))


def test_the_framer_sends_the_grid_it_is_given():
    grid = mp.kernel.training_inserter(LINK).process(mp.kernel.frame_encoder(LINK).process(b"x"))
    preamble_len = LINK.frame.preamble.shape[1]
    halved = mp.kernel.framer(LINK).process(grid / 2)[:, preamble_len:]
    assert_allclose(halved, mp.transmit(LINK, b"x")[:, preamble_len:] / 2, atol=1e-6)


@pytest.mark.parametrize("value", [1e3, np.inf, np.nan])
def test_the_framer_stays_within_full_scale(value, vector_target):
    framer = mp.kernel.framer(LINK)
    sent = framer.process(np.full(framer.input_size(), value, np.complex64))
    assert np.abs(sent.view(np.float32)).max() <= 1


@pytest.mark.parametrize(
    "payload",
    [
        bytearray(b"abc"),
        memoryview(b"abc"),
        np.array([97, 98, 99], np.uint8),
        np.frombuffer(b"a-b-c", np.uint8)[::2],
    ],
)
def test_any_row_of_bytes_is_a_payload(payload):
    assert_array_equal(mp.transmit(LINK, payload), mp.transmit(LINK, b"abc"))


def test_sequence_numbers_wrap():
    assert_array_equal(mp.transmit(LINK, sequence=2**40 + 3), mp.transmit(LINK, sequence=3))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"payload": bytes(501)}, "501 bytes .* 500; split .* raise payload_bytes"),
        ({"payload": "text"}, r"payload: .*encode\(\)"),
        ({"payload": 5}, "payload: .*int; pass bytes"),
        ({"payload": None}, "payload: .*pass bytes"),
        ({"payload": np.ones(3)}, "payload: .*uint8"),
        ({"payload": np.ones((2, 2), np.uint8)}, "payload: .*flat"),
        ({"user": 1}, "no user 1; use 0,"),
        ({"user": -1}, "no user -1"),
        ({"user": 0.5}, "user: .*whole number"),
        ({"sequence": -1}, "sequence"),
    ],
)
def test_bad_arguments_name_cause_and_fix(arguments, message):
    with pytest.raises(ValueError, match=message):
        mp.transmit(LINK, **arguments)


def test_a_sounding_link_refuses_a_payload():
    with pytest.raises(ValueError, match=r"sounding link.*empty payload"):
        mp.transmit(mp.Link(payload_bytes=0), b"x")


@pytest.mark.parametrize("stage", [mp.kernel.training_inserter, mp.kernel.framer])
def test_stages_refuse_arrays_of_another_size(stage):
    with pytest.raises(ValueError, match="got 3 items"):
        stage(LINK).process(np.zeros(3))


def test_threads_may_share_a_link():
    def send(sequence):
        return mp.transmit(LINK, b"shared", sequence=sequence)

    with ThreadPoolExecutor(4) as pool:
        assert_array_equal(list(pool.map(send, range(200))), [send(n) for n in range(200)])
