"""Campaigns on the simulated USRP, in a namespace with no network."""

import subprocess
from datetime import datetime

import numpy as np
import pytest
from campaigns import command, finished, setup_file
from gnuradio import mimopilot as mp
from processes import unshare

# Its channel has the setup's SNR at a transmit gain of 20 dB.
RADIO = {"device": "type=mimopilot_sim,nominal_gain=20", "frequency": 2.45e9, "tx_gain": 20}
CHANNEL = {"profile": "awgn", "snr_db": 25, "cfo": 0.2}


def on_radio(folder, *options, report=False, **changes):
    setup = setup_file(folder, **{"radio": RADIO, "channel": CHANNEL, "frames": 30} | changes)
    arguments = command(setup, folder / "out", *options)
    if report:
        arguments.remove("--no-report")
    done = subprocess.run([*unshare(), *arguments], capture_output=True, text=True)
    assert "Traceback" not in done.stderr
    return done


def test_gains_and_frequencies_are_swept_past_one_that_the_device_refuses(tmp_path):
    sweep = {"radio.frequency": [9e11, "915 MHz"], "radio.tx_gain": [10, 20]}
    done = on_radio(tmp_path, report=True, sweep=sweep)
    results = mp.load_campaign(tmp_path / "out")
    assert (done.returncode, results.source, results.failed) == (1, "radio", [0, 1])
    assert "cannot tune to 900000 MHz" in results["reason"][0]
    assert results["frames_ok"][2:].tolist() == [30, 30]
    assert results["measured_snr_db"][2:] == pytest.approx([15, 25], abs=1.5)
    assert results["per_high"][3] == pytest.approx(1 - 0.025 ** (1 / 30))
    point = results.point(3)
    assert point["radio"]["rx"]["frequency"] == pytest.approx([915e6] * 2)
    assert point["sequence"].ravel().tolist() == list(range(30))
    assert point["csi"].shape == (30, 2, 2, 64)
    assert np.all(np.diff(point["time"]) > 0)
    assert len(point["constellation"]) > 1000
    assert np.abs(point["constellation"]) == pytest.approx(1, abs=0.4)
    assert "on the radio type=mimopilot_sim" in (tmp_path / "out/report.html").read_text()
    drawn = {path.stem for path in (tmp_path / "out/plots").iterdir()}
    assert drawn == {"per", "ber", "snr", "evm", "delay-profiles", "constellations"}


def test_rounds_keep_their_interval_also_across_a_resume(tmp_path):
    changes = {"sweep": {}, "link": {"payload_bytes": 0, "sample_rate": 1.01e6}}
    assert on_radio(tmp_path, "--on", "radio", **changes).returncode == 0
    first = finished(tmp_path / "out")
    rounds = {"repeats": 2, "repeat_interval": 7}
    assert on_radio(tmp_path, "--on", "radio", campaign=rounds, **changes).returncode == 0
    assert first.items() < finished(tmp_path / "out").items()
    results = mp.load_campaign(tmp_path / "out")
    earlier, later = map(datetime.fromisoformat, results["started"])
    assert (later - earlier).total_seconds() >= 7
    assert results["frames_detected"].tolist() == [30, 30]
    # The stored rate is what the device made of the setup's.
    assert results.point(1)["link"]["sample_rate"] == pytest.approx(200e6 / 198)


def test_a_point_stops_soon_after_its_error_count(tmp_path):
    changes = {"sweep": {}, "channel": CHANNEL | {"snr_db": 1}, "campaign": {"max_errors": 10}}
    done = on_radio(tmp_path, "--device", RADIO["device"], frames=10**6, **changes)
    row = mp.load_campaign(tmp_path / "out").row(0)
    assert done.returncode == 0
    assert 10 <= row["frames_sent"] - row["frames_ok"] <= row["frames_sent"] < 10**4
    assert row["ber_low"] < row["ber"] < row["ber_high"]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"radio": {"device": RADIO["device"]}}, "radio.frequency: is missing"),
        ({"radio": RADIO | {"start_at": 2e9}}, "first point only"),
        ({"sweep": {"rx_gain": [10, [1, 2, 3]]}}, "one for each antenna (2)"),
        ({"sweep": {"payload_bytes": [60, 600], "interval": [0.002]}}, "payload_bytes = 600"),
    ],
)
def test_radio_settings_are_checked_before_a_device_is_opened(tmp_path, changes, cause):
    done = on_radio(tmp_path, "--on", "radio", **changes)
    assert done.returncode == 2
    assert cause in done.stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("option", ["--device=", "--on=radio --set=radio.device="])
def test_the_command_lines_device_and_frequency_replace_all_of_the_files(tmp_path, option):
    absent = "type=mimopilot_sim,serial=absent"
    changes = {
        "radio": {"tx_device": absent},
        "sweep": {"rx_device": [absent], "frequency": [1e9, 2e9]},
    }
    done = on_radio(tmp_path, *(option + RADIO["device"]).split(), "--frequency", "915M", **changes)
    assert done.returncode == 0
    results = mp.load_campaign(tmp_path / "out")
    assert results["frames_ok"].tolist() == [30]
    assert results.point(0)["radio"]["tx"]["frequency"] == pytest.approx([915e6] * 2)
