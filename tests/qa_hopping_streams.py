"""Hopping links with unknown timing and a guard band, with a preamble and in continuous mode."""

import numpy as np
import pytest
from flowgraphs import (
    Reception,
    Transmission,
    air,
    both_wirings,
    receive_chain,
    seeded,
)
from gnuradio import mimopilot as mp
from pytest import approx

CONTINUOUS = mp.Link.preset("hopping", preamble=False)
both_modes = pytest.mark.parametrize("preamble", [True, False])


@both_modes
@pytest.mark.parametrize("channel_null", [False, True])
def test_any_offset_is_acquired(preamble, channel_null):
    link = mp.Link.preset("hopping", preamble=preamble)
    offsets = np.r_[-31.99, np.arange(-31.5, 32, 2.75), 31.99]
    samples = air(link, len(offsets), noise=0)
    if channel_null:
        tone = link.frame.tone_map.null_bins[0, 0]
        samples = samples - np.exp(2j * np.pi * tone / 64) * np.roll(samples, 1, axis=1)
    samples = np.pad(samples, [(0, 0), (0, 100)])
    each = np.pad(np.repeat(offsets, link.frame_len + 400), (0, 100), "edge")
    samples = samples * np.exp(2j * np.pi * each * np.arange(len(each)) / 64)
    samples += 0.02 * np.random.default_rng(0).normal(size=(*samples.shape, 2)) @ [1, 1j]
    frames = mp.receive(link, samples)
    assert [frame.payloads[0] for frame in frames] == seeded(link, len(offsets))
    assert [frame.cfo[0] for frame in frames] == approx(offsets, abs=1e-3)


@both_modes
@pytest.mark.parametrize("snr_db", [10, 20, 30])
@pytest.mark.parametrize("payload_bytes", [500, 675])
def test_the_channel_error_is_within_half_a_db_of_that_at_a_known_cfo(
    preamble, snr_db, payload_bytes
):
    link = mp.Link.preset("hopping", preamble=preamble, payload_bytes=payload_bytes)
    assert link.training.count == {500: 48, 675: 64}[payload_bytes]
    errors, receiver = np.zeros(2), mp.StreamReceiver(link)
    for seed, cfo in enumerate(np.linspace(-31, 31, 40)):
        sent = np.pad(mp.transmit(link, mp.seeded_payload(link, 0)), [(0, 0), (300, 100)])
        channel = mp.Channel(snr_db=snr_db, cfo=cfo)
        samples, [truth] = mp.apply_channel(link, channel, sent, seed, starts=[300])
        [frame] = receiver.push(samples) + receiver.finish()
        start = frame.start % samples.shape[1]
        known = mp.demodulate(link, samples[:, start:], cfo)
        true = truth.csi(link, start)[..., link.used_bins]
        errors += [np.sum(np.abs(f.csi[..., link.used_bins] - true) ** 2) for f in (frame, known)]
    assert 10 * np.log10(errors[0] / errors[1]) < 0.5


@both_wirings
@pytest.mark.parametrize("missed", [200, 1234, 2999, 3839])
def test_a_late_receiver_joins_at_the_next_frame(wiring, missed):
    samples = air(CONTINUOUS, 5, gap=0, noise=1e-3, cfo=-21.4)[:, missed:]
    got = Reception(CONTINUOUS, samples, wiring).run()
    assert got.payloads == seeded(CONTINUOUS, 5)[1:]
    starts = np.array([frame.start for frame in got.frames]) + missed
    early = CONTINUOUS.frame_len * np.arange(1, 5) - starts
    assert np.all((early >= 0) & (early < CONTINUOUS.taps))


def test_continuous_mode_bears_the_faults_of_two_radios():
    link = CONTINUOUS.replace(sample_rate=5e6)
    channel = mp.Channel(snr_db=25, cfo=0.3, clock_ppm=20, linewidth_hz=50)
    frames = Transmission(link, channel, 200, gap=0).frames
    assert [frame.payloads[0] for frame in frames] == seeded(link, 200)


def test_continuous_mode_finds_nothing_in_noise_or_in_another_link():
    noise = np.random.default_rng(0).standard_normal((2, 2_000_000), np.float32).view(np.complex64)
    assert mp.receive(CONTINUOUS, noise) == []
    assert mp.receive(CONTINUOUS, air(mp.Link.preset("2x2"), 50, gap=0)) == []


@both_modes
def test_stations_of_one_antenna_each_decode_a_broadcast(preamble):
    link = mp.Link.preset("hopping", space_time="alamouti", rx_antennas=1, preamble=preamble)
    for station, cfo in enumerate([-12.3, 30.1]):
        got = Reception(link, air(link, 3, cfo=cfo, seed=station)).run()
        assert got.payloads == seeded(link, 3)
        assert [frame.cfo[0] for frame in got.frames] == approx([cfo] * 3, abs=1e-3)


@pytest.mark.parametrize("method", ["refined", "printed"])
@pytest.mark.parametrize("cfo", [0.1, -17.3])
def test_the_cfo_estimator_block_needs_no_frame_sync(method, cfo):
    def without_sync(top, link):
        sync, decoder = receive_chain(top, link, stages=(stages := {}))
        top.disconnect(sync, stages["cfo_estimator"])
        return stages["cfo_estimator"], decoder

    link = mp.Link.preset("hopping", preamble=False, training={"method": method})
    got = Reception(link, air(link, 1, gap=0, cfo=cfo).reshape(1, -1), without_sync).run()
    assert got.payloads == seeded(link, 1)
    assert got.frames[0].cfo[0] == approx(cfo, abs=0.01)


@both_modes
@pytest.mark.parametrize("tone", [10.3, 29.3])
def test_an_interferer_does_not_move_the_offset(preamble, tone):
    link = mp.Link.preset("hopping", preamble=preamble)
    channel = mp.Channel(snr_db=20, cfo=0.3, interferer_db=-5, interferer_tone=tone)
    score = mp.simulate(link, channel, 100)
    assert score.frames_ok == score.frames_detected > 85
    assert score.summary()["cfo_rmse"] < 1e-3


@both_modes
@pytest.mark.parametrize(
    "fields",
    [
        {"tx_antennas": 1, "rx_antennas": 1},
        {"tx_antennas": 4, "rx_antennas": 4},
        {"fft_len": 100, "cp_len": 12},
        {"fft_len": 512, "payload_bytes": 2000},
        {"tones": 64, "pilots": 2, "training": {"placement": "block"}},
        {"payload_bytes": 1},
        {"payload_bytes": 4000, "modulation": "16qam", "effort": "best"},
        {"estimator": "ls", "training": {"nulls": 3, "symbols": 20}},
        {"training": {"method": "printed"}},
        {"training": {"method": "adaptive"}},
        {"training": {"hop_nulls": False}},
    ],
    ids=str,
)
def test_variants_carry_data(preamble, fields):
    link = mp.Link.preset("hopping", preamble=preamble, **fields)
    score = mp.simulate(link, mp.Channel(snr_db=25, cfo=-0.4 * link.fft_len, clock_ppm=10), 10)
    assert (score.frames_ok, score.false_frames) == (10, 0)
