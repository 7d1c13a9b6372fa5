"""A campaign's results, and what a second run does with them."""

import csv
import json
import re
import shutil
import subprocess

import numpy as np
import pytest
from campaigns import SETUP, assert_identical, finished, invoke, run, setup_file
from checkout import DOCS, EXAMPLES, ROOT
from gnuradio import mimopilot as mp
from gnuradio.mimopilot.campaign import progress, runner, table
from gnuradio.mimopilot.campaign.sweep import Sweep
from gnuradio.mimopilot.setups.campaign_options import CampaignOptions


@pytest.fixture
def earlier(plain_campaign, tmp_path):
    return shutil.copytree(plain_campaign.folder, tmp_path / "out")


def test_a_row_is_what_simulate_gives_for_its_stored_setup(plain_campaign):
    with (plain_campaign.folder / "results.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    assert [(row["link.training.base"], row["channel.snr_db"]) for row in rows] == [
        (base, snr) for base in ("chirp", "golay") for snr in ("3", "6", "20")
    ]
    setup = mp.Setup(**plain_campaign.point(4)["setup"])
    assert (setup.channel.snr_db, setup.seed) == (6, 5)
    assert setup.link.to_dict()["training"]["base"] == "golay"
    expected = mp.simulate(setup.link, setup.channel, setup.frames, setup.seed).summary()
    assert 0 < expected["per"] < 1
    for key, value in expected.items():
        assert json.loads(rows[4][key]) == value


def test_a_points_frames_add_up_to_its_row(plain_campaign):
    point, row = plain_campaign.point(0), plain_campaign.row(0)
    assert point["csi"].shape == (row["frames_detected"], 2, 2, 64)
    assert point["delivered"].shape == (300, 1)
    assert point["delivered"].sum() == point["crc_ok"].sum() == row["frames_ok"]
    np.testing.assert_array_equal(point["delivered"][point["frame"]], point["crc_ok"])
    assert point["bit_errors"].sum() / (300 * 480) == pytest.approx(row["ber"])
    assert 10 * np.log10(point["csi_error"].mean()) == pytest.approx(row["nmse_db"])
    assert row["per_low"] < row["per"] < row["per_high"]
    assert row["ber_low"] < row["ber"] < row["ber_high"]
    assert (point["campaign_format_version"], point["seed"]) == (1, 5)
    assert point["versions"]["gr-mimopilot"] == mp.__version__


def test_two_workers_give_the_results_of_one(plain_campaign, tmp_path):
    assert_identical(run(tmp_path, workers=2).folder, plain_campaign)


def test_designs_meet_the_same_channels_and_rounds_do_not(tmp_path):
    sweep = {"link.training.kind": ["lambda_shift", "golay_set"], "link.payload_bytes": [0, 200]}
    results = run(tmp_path, sweep=sweep, frames=8, campaign={"repeats": 2})
    gains = np.array([results.point(row)["channel_gain"] for row in range(8)]).reshape(2, 4, 8)
    assert results["repeat"].tolist() == [0] * 4 + [1] * 4
    assert (gains == gains[:, :1]).all()
    assert len(np.unique(gains)) == 16


def test_a_point_stops_at_its_error_count_and_the_baseline_is_labelled(tmp_path):
    sweep = {"channel.snr_db": [2, 30], "campaign.known_channel": [False, True]}
    results = run(tmp_path, sweep=sweep, frames=150, campaign={"max_errors": 20})
    assert (results["frames_sent"] - results["frames_ok"]).tolist() == [20, 20, 0, 0]
    blind, informed, *clean = results["frames_sent"]
    assert blind < informed < 150
    assert clean == [150, 150]
    assert np.isnan(results["nmse_db"]).tolist() == [False, True] * 2


def test_cfo_error_lies_just_above_its_bound(tmp_path):
    channel = {"profile": "awgn", "cfo": 0.3}
    results = run(tmp_path, channel=channel, sweep={"channel.snr_db": [15, 25]}, frames=200)
    assert results["cfo_bound"][0] / results["cfo_bound"][1] == pytest.approx(10**0.5)
    assert (results["cfo_rmse"] / results["cfo_bound"]).tolist() == pytest.approx(
        [1.3] * 2, abs=0.5
    )


def test_the_same_command_again_measures_nothing(plain_campaign, earlier, tmp_path):
    before = finished(earlier)
    (earlier / "results.csv").unlink()
    done = invoke(setup_file(tmp_path, name=""), earlier, "--no-report", "--json")
    assert "0 of 6 points to run" in done.stderr
    assert [row["per"] for row in json.loads(done.stdout)["rows"]] == list(plain_campaign["per"])
    assert finished(earlier) == before
    assert_identical(earlier, plain_campaign)


def test_a_damaged_point_is_measured_again(plain_campaign, earlier):
    path = earlier / plain_campaign.row(2)["file"]
    path.write_bytes(path.read_bytes()[:5000])
    assert_identical(run(earlier).folder, plain_campaign)


def test_a_grown_sweep_adds_only_its_new_points(plain_campaign, earlier):
    before = finished(earlier)
    sweep = {"snr_db": ["20 dB", 6, 9, 3.0], "training.base": ["chirp", "golay"], "seed": [5]}
    results = run(earlier, sweep=sweep, notes="one more SNR")
    assert before.items() < finished(earlier).items()
    assert len(finished(earlier)) == len(results) == 8
    assert results["channel.snr_db"].tolist() == [20, 20, 6, 6, 9, 9, 3, 3]
    assert results["ber"][[6, 2, 0, 7, 3, 1]].tolist() == plain_campaign["ber"].tolist()


def test_a_narrowed_sweep_keeps_the_other_files(earlier):
    before = finished(earlier)
    with pytest.warns(UserWarning, match="4 finished point"):
        assert len(run(earlier, sweep=SETUP["sweep"] | {"channel.snr_db": [6]})) == 2
    assert finished(earlier) == before


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"seed": 6}, "its seed is 5, not 6"),
        ({"frames": 301}, "its frames is 300, not 301"),
        ({"link": {"payload_bytes": 60, "modulation": "bpsk"}}, "link.modulation is 'qpsk'"),
        ({"channel": {"cfo": 0.2}}, "channel.linewidth_hz"),
        ({"campaign": {"max_errors": 9}}, "campaign.max_errors"),
        ({"sweep": {"channel.snr_db": [3, 6, 20]}}, "it sweeps link.training.base"),
    ],
)
def test_another_setup_in_the_same_folder_is_refused(plain_campaign, earlier, changes, cause):
    with pytest.raises(ValueError, match=f"different setup: .*{cause}"):
        run(earlier, **changes)
    assert mp.load_campaign(earlier).setup == plain_campaign.setup
    assert_identical(earlier, plain_campaign)


@pytest.mark.parametrize("name", ["plots/ber.png", "campaign.json"])
def test_a_users_own_plot_or_setup_is_left_alone(tmp_path, name):
    (tmp_path / "plots").mkdir()
    (tmp_path / name).write_text("{}")
    with pytest.raises(ValueError, match=f"{name} is not from a campaign"):
        run(tmp_path, report=True)
    assert (tmp_path / name).read_text() == "{}"


def test_a_users_own_table_is_not_overwritten(tmp_path):
    (tmp_path / "results.csv").write_text("mine")
    with pytest.raises(ValueError, match="not from a campaign"):
        run(tmp_path)
    with pytest.raises(ValueError, match="is a file"):
        run(tmp_path / "results.csv")
    assert (tmp_path / "results.csv").read_text() == "mine"


@pytest.mark.parametrize(
    ("changes", "options", "cause"),
    [
        ({"sweep": {"snr_db": [0, 5, "loud"]}}, [], "channel.snr_db.*loud"),
        ({"sweep": {"training.base": ["chirp", "gollay"]}}, [], "gollay"),
        ({"sweep": {"fft_len": [256, 64], "channel.cfo": [0, 40]}}, [], "fft_len = 64, .*cfo = 40"),
        ({"sweep": {"fft_len": [256, 64], "tones": [52, 200]}}, [], "fft_len = 64, .*tones = 200"),
        ({"sweep": {"frames": [10, 0]}}, [], "frames"),
        ({"sweep": {"name": ["a", "b"]}}, [], "whole campaign"),
        ({"campaign": {"repeats": 20_000}}, [], "limit of 100,000"),
        ({}, ["--on", "recording"], "campaign.recording: is missing"),
        ({}, ["--workers", "0"], "workers"),
        ({}, ["--workers", "2", "--scheduler", "inproc://unused"], "only one"),
    ],
)
def test_a_bad_sweep_is_refused_before_anything_is_written(tmp_path, changes, options, cause):
    with pytest.raises(ValueError, match=cause):
        invoke(setup_file(tmp_path, **changes), tmp_path / "out", *options)
    assert not (tmp_path / "out").exists()


def test_an_empty_folder_name_does_not_mean_the_current_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(ValueError, match="has no name"):
        run("")
    assert not any(tmp_path.iterdir())


def test_results_of_format_1_still_load_and_replay(tmp_path):
    """The archive is what version 0.1.0 wrote. Never write it again: add one for a new format."""
    shutil.unpack_archive(ROOT / "tests/data/campaign-format-1.zip", tmp_path)
    results = mp.load_campaign(tmp_path)
    assert (results.setup["name"], results.sweep) == ("Format 1", {"channel.snr_db": [3, 20]})
    assert results["per"].tolist() == [0.5, 0]
    assert results["nmse_db"] == pytest.approx([-15.390026, -31.536627])
    point = results.point(1)
    assert point["start"].tolist() == [398, 1515, 2639, 3756]
    assert point["csi"][2, 1, 0, 5] == pytest.approx(0.321117 + 0.684157j, abs=1e-6)
    setup = mp.Setup(**point["setup"])
    assert (setup.link.payload_bytes, setup.channel.snr_db, setup.frames) == (20, 20, 4)
    assert mp.simulate(setup.link, mp.Channel(profile=str(tmp_path), snr_db=30), 8).frames_ok == 8


def test_a_later_format_is_refused(earlier):
    manifest = earlier / "campaign.json"
    manifest.write_text(json.dumps({"format_version": 2}))
    for call in (mp.load_campaign, run):
        with pytest.raises(ValueError, match="later format"):
            call(earlier)


def test_time_left_counts_only_this_runs_points(monkeypatch, capsys):
    clock = iter([0, 60])
    monkeypatch.setattr(progress.time, "monotonic", lambda: next(clock))
    shown = progress.Progress(total=10, done=4, shown=True)
    shown.done += 1
    shown.update(running=0.5)
    monkeypatch.undo()
    assert capsys.readouterr().err == "5/10 points, 55%; 0:01:00 gone, 0:03:00 left\n"


def test_the_example_is_valid():
    assert len(Sweep(mp.Setup.load(EXAMPLES / "training-designs.yaml"), "simulator").ids) == 16


@pytest.mark.filterwarnings("error")
def test_a_radio_is_used_only_where_the_setup_leaves_no_doubt():
    radio = {"device": "type=mimopilot_sim"}
    assert runner._source(mp.Setup(radio=radio), None) == "radio"
    both = mp.Setup(radio=radio, sweep={"snr_db": [1, 2]})
    assert runner._source(both.changed({"sweep": {"tx_gain": [1]}}), None) == "radio"
    assert runner._source(both, "simulator") == "simulator"
    with pytest.warns(UserWarning, match="--on radio"):
        assert runner._source(both, None) == "simulator"


def test_bench_measures_campaigns():
    arguments = ["mimopilot", "bench", "--part", "campaign", "--quick", "--json"]
    rows = json.loads(subprocess.run(arguments, capture_output=True, check=True).stdout)["campaign"]
    sizes = [(row["points"], row["frames"], row["workers"]) for row in rows]
    assert sizes == [(2, 20, 1), (2, 20, 2), (1, 200, 1), (1, 2000, 1), (2, 20, 1), (20, 20, 1)]
    assert rows[1]["ratio"] == pytest.approx(rows[0]["seconds"] / rows[1]["seconds"])
    assert rows[3]["ratio"] == pytest.approx(rows[3]["peak_mb"] / rows[2]["peak_mb"])


def test_the_manual_lists_every_option_column_and_array(plain_campaign):
    named = set(re.findall(r"`(\w+)`", (DOCS / "campaigns.md").read_text()))
    columns = set(plain_campaign.columns) - set(plain_campaign.sweep) | set(table.RADIO_FIGURES)
    assert {*CampaignOptions.docs(), *columns, *plain_campaign.point(0)} - named == set()
