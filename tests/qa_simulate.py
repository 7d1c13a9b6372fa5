"""Scoring, and Monte Carlo runs against theory."""

import json

import attrs
import numpy as np
import pytest
from gnuradio import mimopilot as mp
from gnuradio.mimopilot.link import seeded_payload
from gnuradio.mimopilot.simulation import Scorer
from scipy import special

LINK = mp.Link.preset("2x2", payload_bytes=20)
USERS = mp.Link(tx_antennas=[2, 1], payload_bytes=20)


class Bench:
    """A scorer, with truths and the frames that a perfect receiver would report for them."""

    def __init__(self, patience=10**6):
        channel = mp.Channel(cfo=[0.3, 0.1], delay=[0, 1.5], power_db=[0, -10])
        _, self.truths = mp.apply_channel(USERS, channel, np.zeros((3, 4 * USERS.frame_len)))
        self.trials = []
        self.scorer = Scorer(USERS, channel, 0, patience=patience, on_trial=self.trials.append)

    def perfect(self, index, early=3):
        truth = self.truths[index]
        payloads = [seeded_payload(USERS, index, user) for user in (0, 1)]
        return mp.Frame(
            start=truth.arrival - early,
            cfo=truth.cfo,
            csi=truth.csi(USERS, truth.arrival - early),
            payloads=payloads,
            decoded=payloads,
            snr_db=20,
            **dict.fromkeys(["cir", "clock_ppm", "evm", "noise", "sequences"]),
        )

    def summary(self, frames):
        for truth in self.truths:
            self.scorer.sent(truth)
        for frame in frames:
            self.scorer.received(frame)
        return self.scorer.finish().summary()


def test_lost_false_and_wrong_frames_are_told_apart():
    bench = Bench()
    right, other = bench.perfect(3).payloads
    wrong = [right, bytes([other[0] ^ 0b101]) + other[1:]]
    summary = bench.summary(
        [
            bench.perfect(0),
            attrs.evolve(bench.perfect(1, early=300), payloads=[None, None]),
            bench.perfect(2),
            attrs.evolve(bench.perfect(2), payloads=[None, None]),
            attrs.evolve(bench.perfect(3), payloads=wrong, decoded=wrong),
        ]
    )
    counts = ["frames_sent", "frames_detected", "frames_ok", "false_frames", "false_payloads"]
    assert [summary[key] for key in counts] == [4, 3, 2, 2, 1]
    assert summary["per"] == 0.5
    assert [user["per"] for user in summary["users"]] == [0.25, 0.5]
    assert summary["ber"] == (160 + 2) / (4 * 320)
    assert [trial.frame is None for trial in bench.trials] == [False, True, False, False]


def test_nmse_is_taken_at_the_trainings_centre_over_the_mean_channel_power():
    bench, frames = Bench(), []
    for index in range(4):
        frame = bench.perfect(index, early=index)
        frame.csi[:, :2] += 0.1
        frame.csi[:, 2] += 0.01
        frame.csi[..., 0] = 1e6
        frame.cfo = frame.cfo + 0.02
        frame.csi *= np.exp(-2j * np.pi * 0.02 * USERS.frame.training_centre / 64)
        frames.append(frame)
    summary = bench.summary(frames)
    assert [user["nmse_db"] for user in summary["users"]] == pytest.approx([-20, -30])
    assert summary["nmse_db"] == pytest.approx(10 * np.log10(0.0201 / 2.1))
    assert summary["cfo_rmse"] == pytest.approx(0.02)


def test_the_aligned_nmse_leaves_out_each_users_common_phase():
    bench = Bench()
    frames = [bench.perfect(index) for index in range(4)]
    for frame in frames:
        frame.csi *= np.exp(1j * np.array([[0.5], [0.5], [-2]]))
    summary = bench.summary(frames)
    assert summary["nmse_db"] > -10 and summary["nmse_aligned_db"] < -100


def test_frames_are_given_up_without_waiting_for_the_end():
    bench = Bench(patience=USERS.frame_len)
    for truth in bench.truths:
        bench.scorer.sent(truth)
    assert [trial.truth.frame for trial in bench.trials] == [0, 1]


@pytest.mark.parametrize("snr_db", [10, 30])
def test_the_ls_error_is_that_of_theory(snr_db):
    channel = mp.Channel(snr_db=snr_db, cfo=0.2)
    summary = mp.simulate(LINK.replace(estimator="ls"), channel, 300).summary()
    assert summary["nmse_db"] == pytest.approx(summary["nmse_bound_db"], abs=0.3)
    assert summary["measured_snr_db"] == pytest.approx(snr_db, abs=0.7)


@pytest.mark.parametrize("settings", [{}, {"cfo": 3.3, "delay": 2.5}])
def test_the_known_channel_baseline_has_the_ber_of_theory(settings):
    link = mp.Link.preset("1x1", code_rate="none")
    channel = mp.Channel(snr_db=4, profile="awgn", **settings)
    summary = mp.simulate(link, channel, 50, known_channel=True).summary()
    tone_snr = 10**0.4 * link.frame.tone_amplitude**2 / link.frame.power
    assert summary["ber"] == pytest.approx(special.erfc(np.sqrt(tone_snr / 2)) / 2, rel=0.04)
    assert summary["nmse_db"] < -40


def test_a_run_in_parts_adds_up_to_the_whole():
    channel = mp.Channel(snr_db=5, cfo=0.2, linewidth_hz=20, doppler_hz=100, clock_ppm=10)
    whole = mp.simulate(LINK, channel, 60, 7).summary()
    parts = mp.simulate(LINK, channel, 23, 7) + mp.simulate(LINK, channel, 37, 7, first=23)
    assert 0 < whole["frames_ok"] < 60
    assert parts.summary() | {"users": 0} == pytest.approx(whole | {"users": 0})


def test_frame_numbers_may_pass_the_sequence_numbers_range():
    assert mp.simulate(LINK, mp.Channel(snr_db=None), 4, first=(1 << 30) - 2).frames_ok == 4


def test_a_run_stops_at_its_error_count():
    trials = []
    score = mp.simulate(LINK, mp.Channel(snr_db=3), 10**9, max_errors=5, on_trial=trials.append)
    assert score.frames_lost == 5 == sum(not trial.delivered[0] for trial in trials)
    assert len(trials) == score.frames_sent and not trials[-1].delivered[0]


@pytest.mark.parametrize(("snr_db", "per", "ber"), [(None, 0, 0), (-40, 1, 0.5)])
def test_the_extremes_give_strict_json(snr_db, per, ber):
    summary = mp.simulate(LINK, mp.Channel(snr_db=snr_db), 10).summary()
    assert (summary["per"], summary["ber"]) == (per, ber)
    assert (summary["nmse_db"] is None) == (per == 1)
    assert json.loads(json.dumps(summary, allow_nan=False)) == summary


def test_a_sounding_frame_counts_when_it_is_found():
    summary = mp.simulate(mp.Link.preset("wifi-ltf"), mp.Channel(profile="awgn"), 20).summary()
    assert (summary["frames_ok"], summary["ber"]) == (20, None)


def test_a_long_delay_is_allowed_for():
    assert mp.simulate(LINK, mp.Channel(snr_db=30, delay=3000.5), 5).frames_ok == 5


@pytest.mark.parametrize("cfo", [-32, 32])
def test_an_offset_at_the_edge_of_the_range_is_scored_as_its_alias(cfo):
    summary = mp.simulate(mp.Link.preset("hopping"), mp.Channel(cfo=cfo), 10).summary()
    assert summary["cfo_rmse"] < 0.001 and summary["nmse_db"] < -30


def test_a_channel_without_noise_has_no_bound():
    summary = mp.simulate(mp.Link.preset("2x2"), mp.Channel(snr_db=None), 2).summary()
    assert summary["nmse_bound_db"] is None
