"""The loopback flowgraph and its command."""

import json
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from gnuradio import mimopilot as mp
from gnuradio.mimopilot.flow import Loopback
from matplotlib.image import imread

COMMAND = [sys.executable, "-m", "gnuradio.mimopilot.cli", "loopback", "--json"]


def loopback(*arguments):
    done = subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, text=True)
    return done.returncode, json.loads(done.stdout, parse_constant=pytest.fail)


def test_the_flowgraph_meets_the_same_channels_as_the_array_run_and_does_as_well():
    link = mp.Link(tx_antennas=[2, 1], payload_bytes=50, estimator="ls")
    channel = mp.Channel(snr_db=25, cfo=0.2, delay=[0, 1.5], clock_ppm=5, power_db=[0, -3])
    in_graph, in_arrays = [], []
    summary = Loopback(link, channel, 3).run(200, in_graph.append).summary()
    expected = mp.simulate(link, channel, 200, 3, on_trial=in_arrays.append).summary()
    for one, other in zip(in_graph, in_arrays, strict=True):
        assert (one.truth.taps == other.truth.taps).all()
    assert (summary["frames_ok"], summary["false_frames"]) == (200, 0)
    for user, other in zip(summary["users"], expected["users"], strict=True):
        assert user["nmse_db"] == pytest.approx(other["nmse_db"], abs=0.3)


@pytest.mark.parametrize("frames", [0, 1, 3])
def test_the_last_frame_arrives_after_a_delay_longer_than_the_gap(frames):
    score = Loopback(mp.Link.preset("1x1"), mp.Channel(snr_db=None, delay=5000)).run(frames)
    assert score.frames_sent == score.frames_ok == frames


def test_an_error_while_scoring_ends_the_flowgraph():
    with pytest.raises(ZeroDivisionError):
        Loopback(mp.Link.preset("1x1")).run(10**9, lambda _: 1 / 0)


def test_the_demo(tmp_path):
    status, result = loopback("--preset", "2x2", "--plot", tmp_path / "demo.png")
    assert (status, result["frames_sent"], result["frames_ok"]) == (0, 100, 100)
    assert result["per"] == result["ber"] == 0
    assert 0 < result["nmse_db"] - result["nmse_bound_db"] < 2
    assert imread(tmp_path / "demo.png").std() > 0.05


def test_a_sounding_link_reports_each_frames_channel(tmp_path):
    arguments = "--preset", "2x2", "--set", "payload_bytes=0", "--plot", tmp_path / "taps.svg"
    status, result = loopback(*arguments, "--frames", 300)
    trials = []
    Loopback(mp.Link.preset("2x2", payload_bytes=0)).run(300, trials.append)
    assert status == 0
    for record, frame in zip(result["frames"], (trial.frame for trial in trials), strict=True):
        assert record["delay_profile"] == pytest.approx(frame.delay_profile, abs=1e-6)
        assert record["delay_spread_s"] == pytest.approx(frame.delay_spread * 1e-6)
        assert record["condition_number"] == pytest.approx(frame.condition_number)
        assert record["capacity"] == pytest.approx(frame.capacity)
    assert result["median"]["capacity"] == np.median([r["capacity"] for r in result["frames"]])
    assert "Condition number" in (tmp_path / "taps.svg").read_text()


def test_a_run_that_finds_nothing_still_reports_and_plots(tmp_path):
    arguments = "--set", "channel.snr_db=-30", "--frames", 200, "--plot", tmp_path / "none.svg"
    status, result = loopback(*arguments)
    assert (status, result["per"], result["nmse_db"]) == (0, 1, None)
    assert "No frame was found" in (tmp_path / "none.svg").read_text()


@pytest.mark.parametrize("name", ["plot.doc", "missing/plot.png"])
def test_a_bad_plot_name_is_refused_before_the_run(tmp_path, name):
    status, result = loopback("--frames", 10**9, "--plot", tmp_path / name)
    assert status == 2 and result["error"].startswith("--plot: ")


def test_ctrl_c_reports_the_frames_that_were_sent():
    arguments = [*COMMAND, "--frames", "1e9", "--set", "channel.profile=awgn"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True) as process:
        try:
            names, deadline = "", time.monotonic() + 60
            while "mimo_channel" not in names and time.monotonic() < deadline:
                time.sleep(0.05)
                threads = Path(f"/proc/{process.pid}/task").glob("*/comm")
                names = "".join(thread.read_text() for thread in threads)
            time.sleep(0.3)
            process.send_signal(signal.SIGINT)
            result = json.loads(process.communicate(timeout=60)[0])
        finally:
            process.kill()
    assert process.returncode == 1 and result["interrupted"]
    assert result["frames_ok"] == result["frames_sent"] > 0
