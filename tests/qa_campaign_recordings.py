"""Campaigns over recordings, and measured channels replayed in campaigns."""

import json
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from campaigns import finished, invoke, run
from gnuradio import mimopilot as mp
from gnuradio.mimopilot.campaign import runner
from gnuradio.mimopilot.campaign.recording_files import with_recordings
from gnuradio.mimopilot.recordings import SigmfRecorder
from recorded import stream

LINK = mp.Link.preset("2x2", payload_bytes=60)


@pytest.fixture
def captures(tmp_path):
    """A setup for two raw recordings. The first frame of the second has lost its data."""
    (tmp_path / "day [1]").mkdir()
    for name, frames in (("a", 3), ("b", 5)):
        samples = stream(LINK, frames)
        if name == "b":
            samples[:, LINK.frame_len - 100 : LINK.frame_len + 300] = 0
        samples.T.tofile(tmp_path / "day [1]" / f"{name}.cf32")
    setup = tmp_path / "day [1]" / "setup.yaml"
    setup.write_text(
        "preset: 2x2\nlink: {payload_bytes: 60}\ncampaign: {recording: '*.cf32'}\n"
        "sweep: {estimator: [ls, lmmse]}\n"
    )
    return setup


def test_receivers_are_compared_on_each_recording(captures, tmp_path):
    results = mp.run_campaign(captures, tmp_path / "out", workers=1)
    assert [Path(name).name for name in results["campaign.recording"]] == ["a.cf32", "b.cf32"] * 2
    assert results["frames_detected"].tolist() == [3, 5] * 2
    assert results["per"].tolist() == [0, 0.2] * 2
    samples = np.fromfile(captures.with_name("b.cf32"), np.complex64).reshape(-1, 2).T
    for row, estimator in ((1, "ls"), (3, "lmmse")):
        frames = mp.receive(LINK.replace(estimator=estimator), samples)
        np.testing.assert_array_equal(results.point(row)["csi"], [frame.csi for frame in frames])
    assert np.abs(results.point(0)["constellation"]) == pytest.approx(1, abs=0.2)
    drawn = {path.stem for path in (tmp_path / "out/plots").iterdir()}
    assert drawn == {"per", "snr", "evm", "delay-profiles", "constellations"}

    before = finished(results.folder)
    moved = shutil.move(captures.parent, tmp_path / "moved")
    stream(LINK, 2).T.tofile(moved / "c.cf32")
    results = mp.run_campaign(moved / "setup.yaml", results.folder, workers=1, report=False)
    assert results["frames_detected"].tolist() == [3, 5, 2] * 2
    assert before.items() < finished(results.folder).items()


def test_a_point_that_fails_is_recorded_and_tried_again(captures, tmp_path, monkeypatch):
    recording, out = captures.with_name("a.cf32"), tmp_path / "out"
    content, measure = recording.read_bytes(), runner.Dispatcher.measure

    def spoil_the_recording(dispatcher, pool):
        recording.write_bytes(b"")
        measure(dispatcher, pool)

    with monkeypatch.context() as patch:
        patch.setattr(runner.Dispatcher, "measure", spoil_the_recording)
        done = invoke(captures, out, "--json", "--workers", "1")
    rows = json.loads(done.stdout)["rows"]
    assert done.return_value == 1
    assert [row["status"] for row in rows] == ["failed", "ok"] * 2
    assert "a.cf32 is empty" in rows[0]["reason"]
    assert "a.cf32 is empty" in (out / "report.html").read_text()
    recording.write_bytes(content)
    done = invoke(captures, out, "--no-report", "--workers", "1")
    assert done.return_value == 0
    assert done.stderr.startswith("2 of 4 points to run on the recording")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("campaign.recording=nowhere/*.cf32", "no file matches"),
        ("campaign.recording=nowhere.cf32", "nowhere.cf32"),
        ("campaign.known_channel=true", "needs the simulator"),
    ],
)
def test_recordings_are_checked_first(captures, tmp_path, change, cause):
    with pytest.raises(ValueError, match=cause):
        invoke(captures, tmp_path / "out", "--set", change)
    assert not (tmp_path / "out").exists()


def test_a_sigmf_recording_brings_its_link(tmp_path):
    link = LINK.replace(modulation="16qam", sample_rate=5e6)
    with mp.recordings.SigmfRecorder(tmp_path / "run", link) as recorder:
        recorder.write(stream(link))
    setup = mp.Setup(campaign={"recording": tmp_path / "run"}, sweep={"detector": ["zf", "ml"]})
    results = mp.run_campaign(setup, tmp_path / "out", workers=1, report=False)
    assert results["frames_ok"].tolist() == [3, 3]
    assert mp.Link(**results.point(1)["link"]) == link.replace(detector="ml")


def test_real_wifi_captures(shared_data, tmp_path):
    setup = mp.Setup(preset="wifi-ltf", campaign={"recording": shared_data / "wifi/conducted-*"})
    results = mp.run_campaign(setup, tmp_path, workers=1, report=False)
    assert results["frames_detected"].tolist() == [19, 20, 19]
    assert np.median(results.point(1)["cfo_hz"]) == pytest.approx(-35_200, abs=600)


def likeness(replayed, measured, bins):
    """Of each frame's magnitudes, as a replay keeps neither scale, phase nor delay."""
    pairs = zip(np.abs(replayed[..., bins]), np.abs(measured[..., bins]), strict=False)
    return np.array([np.corrcoef(a.ravel(), b.ravel())[0, 1] for a, b in pairs])


def test_an_earlier_campaign_is_replayed_frame_by_frame(tmp_path):
    room = run(tmp_path / "room", channel={"snr_db": 35}, sweep={}, frames=12)
    (tmp_path / "setup.yaml").write_text(
        "preset: 2x2\nchannel: {snr_db: 35}\nframes: 12\nseed: 99\n"
        f"sweep: {{profile: [room, room/{room.row(0)['file']}, exponential]}}\n"
    )
    results = mp.run_campaign(tmp_path / "setup.yaml", tmp_path / "out", workers=1, report=False)
    of_folder, of_file, of_other = (
        likeness(results.point(row)["csi"], room.point(0)["csi"], LINK.used_bins)
        for row in range(3)
    )
    assert min(*of_folder, *of_file) > 0.98
    assert of_other.mean() < 0.3


def test_designs_are_judged_on_a_measured_room(shared_data, tmp_path):
    path = shared_data / "csi/atheros-3x2.npy"
    results = run(
        tmp_path,
        link={"rx_antennas": 3, "payload_bytes": 60},
        channel={"profile": str(path), "snr_db": 35},
        sweep={"training.base": ["chirp", "golay"]},
        frames=30,
    )
    assert results["frames_ok"].tolist() == [30, 30]
    assert likeness(results.point(1)["csi"], np.load(path), LINK.used_bins).min() > 0.95


def test_results_without_channels_are_refused(tmp_path):
    with pytest.raises(ValueError, match="holds no results"):
        mp.Channel(profile=str(tmp_path))
    with h5py.File(tmp_path / "other.h5", "w") as file:
        file["csi"] = np.ones(4)
    with pytest.raises(ValueError, match="has no complex csi"):
        mp.Channel(profile=str(tmp_path))
    (tmp_path / "other.h5").write_text("not HDF5")
    with pytest.raises(ValueError, match="is damaged"):
        mp.Channel(profile=str(tmp_path / "other.h5"))


def test_a_pattern_that_matches_both_files_of_a_recording_names_it_once(tmp_path):
    for name in ("a", "b"):
        with SigmfRecorder(tmp_path / name, mp.Link()) as recorder:
            recorder.write(np.ones((1, 10)))
    setup = with_recordings(mp.Setup(campaign={"recording": f"{tmp_path}/*"}))
    assert setup.sweep["campaign.recording"] == tuple(f"{tmp_path}/{n}.sigmf-meta" for n in "ab")
