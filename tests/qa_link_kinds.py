"""Alamouti, uplink, Golay and sounding links, in flowgraphs through the simulated channel."""

import numpy as np
import pytest
from checkout import EXAMPLES
from flowgraphs import Reception, Transmission, both_wirings, seeded
from gnuradio import mimopilot as mp
from gnuradio.mimopilot.flow import Loopback
from scipy.io import loadmat
from streams import DATA_PRESETS

UPLINK = mp.Link.preset("uplink")
UNEQUAL = mp.Channel(snr_db=20, cfo=[0.2, 0.3], power_db=[0, -6], delay=[0, 1.5])


def pdus_of(user, pdus):
    return [(meta["sequence"], payload) for meta, payload in pdus if meta["user"] == user]


def sent_by(user, link, count):
    return [(n, mp.seeded_payload(link, n, user)) for n in range(count)]


@pytest.mark.parametrize("preset", DATA_PRESETS)
def test_every_preset_bears_the_faults_of_two_radios(preset):
    link = mp.Link.preset(preset, sample_rate=5e6)
    channel = mp.Channel(snr_db=25, cfo=0.3, clock_ppm=20, linewidth_hz=50)
    summary = Loopback(link, channel).run(300).summary()
    assert summary["per"] < 0.02
    assert summary["false_frames"] == summary["false_payloads"] == 0


@both_wirings
@pytest.mark.parametrize("guard", ["cp", "zp"])
def test_alamouti_reaches_one_antenna(wiring, guard):
    link = mp.Link(tx_antennas=2, rx_antennas=1, space_time="alamouti", guard=guard)
    got = Transmission(link, mp.Channel(snr_db=20, cfo=0.2), 20, wiring)
    assert [payload for _, payload in got.pdus] == seeded(link, 20)


def test_alamouti_gains_diversity_in_flat_fading():
    channel = mp.Channel(snr_db=15, cfo=0.2, profile=[0])
    one = mp.Link(payload_bytes=50)
    two = mp.Link(payload_bytes=50, tx_antennas=2, space_time="alamouti")
    # Outage below 2.5 dB: 5.5% of frames with one antenna, and 0.6% with two.
    lost = [Loopback(link, channel).run(1000).frames_lost for link in (one, two)]
    assert 3 * lost[1] < lost[0]


@both_wirings
def test_uplink_marks_each_users_pdus(wiring):
    got = Transmission(UPLINK, UNEQUAL.replace(snr_db=30), 20, wiring)
    for user in (0, 1):
        assert pdus_of(user, got.pdus) == sent_by(user, UPLINK, 20)


@pytest.mark.parametrize("silent", [0, 1])
def test_a_silent_user_gives_nothing_and_harms_nobody(silent):
    got, other = Transmission(UPLINK, UNEQUAL, 50, silent=[silent]), 1 - silent
    assert pdus_of(silent, got.pdus) == []
    assert pdus_of(other, got.pdus) == sent_by(other, UPLINK, 50)
    assert [frame.cfo[other] for frame in got.frames] == pytest.approx(
        [UNEQUAL.cfo[other]] * 50, abs=0.01
    )


def test_uplink_bears_unequal_offsets_and_powers():
    trials = []
    summary = Loopback(UPLINK, UNEQUAL).run(400, trials.append).summary()
    assert all(user["per"] < 0.05 for user in summary["users"])
    assert np.abs([trial.cfo_error for trial in trials]).max() < 0.01


@pytest.mark.parametrize("snr_db", [10, 20, 30])
@pytest.mark.parametrize("preset", ["golay-cp", "golay-zp"])
def test_golay_frames_stay_near_their_bound(preset, snr_db):
    channel = mp.Channel(snr_db=snr_db, cfo=0.3)
    summary = Loopback(mp.Link.preset(preset), channel).run(200).summary()
    assert summary["frames_detected"] == 200
    assert summary["nmse_db"] == pytest.approx(summary["nmse_bound_db"], abs=1)


@both_wirings
def test_a_sounder_measures_a_known_channel(wiring):
    link = mp.Link.preset("2x2", payload_bytes=0)
    got = Transmission(link, mp.Channel(snr_db=30, profile="awgn", cfo=0.2), 10, wiring)
    assert got.pdus == [] and len(got.frames) == 10
    for frame in got.frames:
        assert frame.delay_profile.max() > 0.99 and frame.delay_spread < 0.1
        assert frame.condition_number == pytest.approx(1, abs=0.03)
        assert frame.capacity == pytest.approx(2 * np.log2(1001), abs=0.7)


def test_a_sounder_follows_each_frames_fading():
    link, trials = mp.Link.preset("2x2", rx_antennas=4, payload_bytes=0), []
    Loopback(link, mp.Channel(snr_db=35, cfo=0.2)).run(50, trials.append)
    for trial in trials:
        frame, taps = trial.frame, trial.truth.taps
        values = np.linalg.svd(np.fft.fft(taps, 64)[..., link.used_bins].T, compute_uv=False)
        condition = np.exp(np.log(values[:, 0] / values[:, 1]).mean())
        assert frame.condition_number == pytest.approx(condition, rel=0.02)
        assert frame.delay_spread == pytest.approx(mp.rms_delay_spread(taps), abs=0.1)


@both_wirings
def test_a_sounder_measures_another_testbeds_two_users(shared_data, wiring):
    samples = loadmat(shared_data / "renew/mimo_60_145_try_2.mat")["rx_vec_iris"]
    link = mp.Link.load(EXAMPLES / "renew-uplink.yaml").replace(rx_antennas=8)
    [frame] = Reception(link, samples.astype(np.complex64), wiring).run().frames
    assert 78 - 8 <= frame.start <= 78

    # Each user's two symbols, divided tone by tone by what was sent.
    bins, csi = link.used_bins, np.empty((8, 2, 52), complex)
    corrected = samples[:, frame.start :][:, :320] * np.exp(
        -2j * np.pi * frame.cfo[0] * np.arange(320) / 64
    )
    for user in (0, 1):
        symbols = np.s_[160 * user + 32 : 160 * user + 160]
        heard = corrected[:, symbols].reshape(8, 2, 64).mean(axis=1)
        sent = mp.transmit(link, b"", user)[0, symbols][:64]
        csi[:, user] = np.fft.fft(heard)[:, bins] / np.fft.fft(sent)[bins]
    assert np.linalg.norm(frame.csi[..., bins] - csi) < 0.12 * np.linalg.norm(csi)
    values = np.linalg.svd(csi.T, compute_uv=False)
    condition = np.exp(np.log(values[:, 0] / values[:, 1]).mean())
    assert frame.condition_number == pytest.approx(condition, rel=0.1)
