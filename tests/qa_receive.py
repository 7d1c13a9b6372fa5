"""mp.receive against the manual's equation and conventions."""

import numpy as np
import pytest
from gnuradio import mimopilot as mp
from hypothesis import given
from hypothesis import strategies as st
from reference.receive import error_db, faded_taps, gaussian, through
from streams import DATA_PRESETS, all_users, delivered, payloads, stream

LINK = mp.Link.preset("2x2", payload_bytes=100)


@pytest.mark.parametrize("preset", DATA_PRESETS)
def test_a_frame_describes_its_samples(preset, vector_target):
    link, rng = mp.Link.preset(preset), np.random.default_rng(1)
    sent = all_users(link)
    samples = np.pad(through(link, sent, faded_taps(link, rng), -2.3), [(0, 0), (123, 50)])
    (frame,) = mp.receive(link, samples + 2e-4 * gaussian(rng, *samples.shape))

    assert frame.payloads == payloads(link, 0)
    assert 115 <= frame.start <= 123
    modelled = through(link, sent, frame.cir, frame.cfo)
    assert error_db(modelled, samples[:, frame.start :][:, : modelled.shape[1]]) < -40
    expected_csi = np.zeros_like(frame.csi)
    expected_csi[..., link.used_bins] = np.fft.fft(frame.cir, link.fft_len)[..., link.used_bins]
    np.testing.assert_allclose(frame.csi, expected_csi, atol=1e-5)


@given(
    fft_len=st.integers(16, 300),
    guard_share=st.sampled_from([4, 8]),
    guard=st.sampled_from(["cp", "zp"]),
    tx=st.integers(1, 4),
    more_rx=st.integers(0, 3),
    modulation=st.sampled_from(["bpsk", "qpsk", "16qam", "64qam", "256qam"]),
    code_rate=st.sampled_from(["1/2", "2/3", "3/4", "none"]),
    estimator=st.sampled_from(["ls", "lmmse"]),
    cfo=st.floats(-7.9, 7.9),
)
def test_any_link_carries_data(guard_share, tx, more_rx, cfo, **fields):
    cp_len = fields["fft_len"] // guard_share
    link = mp.Link(
        cp_len=cp_len, tx_antennas=tx, rx_antennas=tx + more_rx, payload_bytes=40, **fields
    )
    samples, _ = stream(link, 2, snr_db=60, cfo=cfo, faded=True)
    frames = mp.receive(link, samples)
    assert [frame.payloads for frame in frames] == [payloads(link, 0), payloads(link, 1)]
    assert frames[0].cfo == pytest.approx([cfo], abs=0.01)


@pytest.mark.parametrize(
    "fields",
    [
        {"fft_len": 8192, "tx_antennas": 2},
        {"fft_len": 1024, "cp_len": 72, "modulation": "64qam"},
        {"tx_antennas": 16, "rx_antennas": 64},
        {"payload_bytes": 65535, "modulation": "16qam"},
        {"tx_antennas": 2, "rx_antennas": 1, "space_time": "alamouti"},
        {"tx_antennas": 4, "tones": 64, "training": {"symbols": 1}},
    ],
    ids=str,
)
def test_links_at_the_limits_carry_data(fields):
    link = mp.Link(**fields)
    samples, _ = stream(link, 1, faded=True)
    assert delivered(mp.receive(link, samples)) == [payloads(link, 0)]


@pytest.mark.parametrize("snr_db", [5, 15, 25, 40])
@pytest.mark.parametrize("estimator", ["ls", "lmmse"])
def test_snr_and_evm_are_measured(snr_db, estimator):
    link = mp.Link.preset("1x1", estimator=estimator)
    frames = mp.receive(link, stream(link, 20, snr_db=snr_db - 20 * np.log10(1.5))[0])
    assert np.mean([frame.snr_db for frame in frames]) == pytest.approx(snr_db, abs=0.4)
    if snr_db > 10:
        on_a_tone = snr_db + 10 * np.log10(link.fft_len / link.tones)
        evm_db = 20 * np.log10(np.mean([frame.evm for frame in frames]))
        assert evm_db == pytest.approx(-on_a_tone, abs=0.5)


@pytest.mark.parametrize(
    ("preset", "profile", "snr_db"),
    [("1x1", "awgn", 3.2), ("1x1", "exponential", 9.0), ("2x2", "exponential", 8.7)],
)
def test_sensitivity(preset, profile, snr_db):
    channel = mp.Channel(profile=profile, snr_db=snr_db, cfo=0.2)
    assert mp.simulate(mp.Link.preset(preset), channel, frames=1000).summary()["per"] <= 0.1


def test_one_antenna_may_be_a_flat_array():
    link = mp.Link()
    assert delivered(mp.receive(link, mp.transmit(link, b"flat")[0])) == [[b"flat"]]


@pytest.mark.parametrize(
    ("samples", "message"),
    [
        (np.zeros((100, 2), complex), "transpose"),
        (np.zeros((3, 100), complex), "2 rx_antennas"),
        (np.zeros(100, complex), "2 rx_antennas"),
        ([[1, 2], [3]], "differ in length"),
        ("capture.cf32", "array of complex"),
    ],
)
def test_wrong_samples_are_refused(samples, message):
    with pytest.raises(ValueError, match=message):
        mp.receive(LINK, samples)


@pytest.mark.parametrize("length", [0, 1, 200])
def test_short_input_holds_no_frame(length):
    assert mp.receive(LINK, all_users(LINK)[:, :length]) == []


def test_a_kernel_refuses_a_frame_of_another_link():
    with pytest.raises(ValueError, match="another link"):
        mp.kernel.deframer(LINK).process(mp.kernel.rx_frame(mp.Link()))


@pytest.mark.parametrize("cycles", [1, 2, -3])
def test_a_preamble_line_that_the_offset_moves_to_dc_is_rarely_taken_for_dc(cycles):
    link = mp.Link(rx_antennas=4, payload_bytes=0)
    cfo = cycles * link.fft_len / link.frame.sync.period
    samples, _ = stream(link, 200, snr_db=40, cfo=cfo, faded=True)
    noise = np.array([frame.noise for frame in mp.receive(link, samples)]) / link.frame.power
    assert len(noise) == 200
    assert np.sum(noise > 2e-4) <= 2
