"""`mimopilot bench` runs every part, and refuses to time a receiver that does not decode."""

import json
import subprocess

import attrs
import numpy as np
import pytest
from gnuradio import mimopilot as mp
from gnuradio.mimopilot.benchmark import PARTS, QUICK, Case
from gnuradio.mimopilot.benchmark.sensitivity import crossing
from gnuradio.mimopilot.benchmark.signals import Recording


def bench(*arguments):
    return subprocess.run(["mimopilot", "bench", *arguments], capture_output=True, text=True)


def test_quick_run_reports_every_part(tmp_path):
    done = bench("--quick", "--json", "--plot", tmp_path / "losses.png")
    assert done.returncode == 0, done.stderr
    result = json.loads(done.stdout)
    speeds = {row["case"]: row for row in result["speed"]}
    assert {*mp.link.preset_names(), "noise only", "2x2 transmitter"} < set(speeds)
    for row in speeds.values():
        assert row["ratio"] == pytest.approx(row["msps"] / row["peer_msps"])
    assert speeds["2x2"]["best_cost"] > 0
    assert all(result[part] for part in ("scaling", "null_search", "cores", "delay"))
    assert [(row["detections"], row["payloads"]) for row in result["noise"]] == [(0, 0)] * 2
    short, long = result["memory"]
    assert long["samples"] >= 9 * short["samples"]
    assert long["peak_mb"] < min(300, 1.2 * short["peak_mb"])
    snr = result["sensitivity"][0]
    assert 1 < snr["known_channel_db"] < snr["best_db"] + 1 < snr["ofdm_rx_db"] - 10
    assert snr["best_db"] <= snr["default_db"]
    assert (tmp_path / "losses.png").read_bytes().startswith(b"\x89PNG")


def test_one_part_as_a_table():
    done = bench("--quick", "--part", "scaling")
    assert "fft_len  rx_antennas" in done.stdout
    assert "ofdm_rx" not in done.stdout


def test_a_users_link_takes_the_place_of_the_presets(tmp_path):
    (tmp_path / "mine.yaml").write_text("preset: uplink\nchannel: {profile: awgn}\n")
    parts = [f"--part={part}" for part in ("speed", "delay", "sensitivity")]
    options = "--set", "payload_bytes=100", "--frames", "8", "--seed", "5", "--quick", "--json"
    result = json.loads(bench(tmp_path / "mine.yaml", *parts, *options).stdout)
    assert [row["case"] for row in result["speed"]] == ["mine", "mine transmitter"]
    assert [row["case"] for row in result["delay"] + result["sensitivity"]] == ["mine", "mine"]
    link = mp.Link.preset("uplink", payload_bytes=100)
    for point in result["sensitivity"][0]["curves"]["default"]:
        channel = mp.Channel(profile="awgn", cfo=0.2, snr_db=point["snr_db"])
        assert point["loss"] == mp.simulate(link, channel, 8, 5, max_errors=2).summary()["per"]


def test_a_sounding_link_has_no_delay_to_a_pdu():
    done = bench("--quick", "--preset", "wifi-ltf", "--part", "delay", "--part", "sensitivity")
    assert done.returncode == 0 and "does not apply" in done.stdout


@pytest.mark.parametrize("option", ["--plot=missing/losses.png", "--preset=3x", "--frames=0"])
def test_bad_input_is_refused_before_any_work(option):
    done = bench(option)
    assert done.returncode == 2
    assert option[2:].partition("=")[0] in done.stderr


def test_the_noise_run_counts_what_the_receiver_reports(monkeypatch):
    link, push = mp.Link.preset("1x1"), mp.StreamReceiver.push
    frame = mp.transmit(link, b"planted")

    def push_with_a_frame(receiver, samples):
        assert np.mean(np.abs(samples) ** 2) == pytest.approx(link.frame.power, rel=0.05)
        samples[:, : link.frame_len] += 10 * frame
        return push(receiver, samples)

    monkeypatch.setattr(mp.StreamReceiver, "push", push_with_a_frame)
    row = next(PARTS["noise"](attrs.evolve(QUICK, noise_samples=1 << 17)))
    assert (row["detections"], row["payloads"]) == (4, 4)


@pytest.mark.parametrize("decoded", [[b"a"], [b"a", b"b", b"wrong"]])
def test_a_receiver_that_fails_has_no_speed(decoded):
    with pytest.raises(RuntimeError, match="means nothing"):
        Recording([], 100, 2, [b"a", b"b"], 0.9).check(decoded, "receiver")


def test_crossing_is_found_on_a_log_scale():
    assert crossing({0: 1, 2: 0.01}) == pytest.approx(1)
    assert crossing({0: 0.5, 1: 0}) == 1
    assert crossing({0: 0.5, 1: 0.2}) is None


@pytest.mark.parametrize("preset", mp.link.preset_names())
def test_the_estimators_part_takes_any_preset(preset):
    case = Case(preset, mp.Link.preset(preset), mp.Channel())
    rows = list(PARTS["estimators"](attrs.evolve(QUICK, own=case)))
    assert sum(row["auto"] for row in rows) == (preset != "hopping")
