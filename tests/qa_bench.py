"""`mimopilot bench` runs every part, and refuses to time a receiver that does not decode."""

import json
import subprocess

import pytest
from gnuradio import mimopilot as mp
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
    assert all(result[part] for part in ("scaling", "cores", "delay"))
    short, long = result["memory"]
    assert long["samples"] >= 9 * short["samples"]
    assert long["peak_mb"] < min(300, 1.2 * short["peak_mb"])
    snr = {row["receiver"]: row["snr_db"] for row in result["sensitivity"][:3]}
    assert 1 < snr["known channel"] < snr["mimopilot"] + 1 < snr["ofdm_rx"] - 10
    assert (tmp_path / "losses.png").read_bytes().startswith(b"\x89PNG")


def test_one_part_as_a_table():
    done = bench("--quick", "--part", "scaling")
    assert "fft_len  rx_antennas" in done.stdout
    assert "ofdm_rx" not in done.stdout


def test_a_bad_plot_path_is_refused_before_any_work(tmp_path):
    done = bench("--plot", tmp_path / "missing" / "losses.png")
    assert done.returncode == 2
    assert "--plot" in done.stderr


@pytest.mark.parametrize("decoded", [[b"a"], [b"a", b"b", b"wrong"]])
def test_a_receiver_that_fails_has_no_speed(decoded):
    with pytest.raises(RuntimeError, match="means nothing"):
        Recording([], 100, 2, [b"a", b"b"]).check(decoded, "receiver", least=0.9)


def test_crossing_is_found_on_a_log_scale():
    assert crossing({0: 1, 2: 0.01}) == pytest.approx(1)
    assert crossing({0: 0.5, 1: 0}) == 1
    assert crossing({0: 0.5, 1: 0.2}) is None
