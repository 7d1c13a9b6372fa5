"""`mimopilot analyze`, on made and on real recordings."""

import csv
import json
from pathlib import Path

import h5py
import numpy as np
import pytest
from checkout import EXAMPLES
from gnuradio import mimopilot as mp
from gnuradio.mimopilot.recordings import analysis, measure, summary
from recorded import analyze, stream

LINK = mp.Link.preset("2x2")

pytestmark = pytest.mark.usefixtures("in_tmp_path")


@pytest.fixture
def no_plot(monkeypatch):
    """Drawing takes longer than all the rest."""
    monkeypatch.setattr(
        analysis, "plot_analysis", lambda *args: args[-1].write_text(analysis.SOFTWARE)
    )


def test_table_csi_and_plot_hold_the_receivers_frames():
    samples = stream(LINK)
    samples[:, 900:4000] = 0
    samples.T.tofile("run.cf32")
    frames = mp.receive(LINK, samples)
    found = analyze("run.cf32", "--preset", "2x2", "--rate", "6.4 MHz")
    assert [each["crc_ok"] for each in found["frames"]] == [False, True, True]
    offsets = [each["cfo_hz"] for each in found["frames"]]
    assert offsets == pytest.approx([frame.cfo[0] * 1e5 for frame in frames])
    # The tracker takes the first frame's torn symbols for phase noise.
    assert offsets[1:] == pytest.approx([1e4] * 2, abs=200)
    assert (found["frames_found"], found["frames_ok"], found["out"]) == (3, 2, "run-analysis")
    rows = list(csv.DictReader(Path("run-analysis/frames.csv").read_text().splitlines()))
    assert [int(row["start"]) for row in rows] == [frame.start for frame in frames]
    assert [row["sequence"] for row in rows] == ["", "1", "2"]
    assert float(rows[1]["condition_number"]) == pytest.approx(1, abs=0.05)
    with h5py.File("run-analysis/csi.h5") as file:
        assert mp.Link(**json.loads(file.attrs["link"])) == LINK.replace(sample_rate=6.4e6)
        np.testing.assert_array_equal(file["csi"], [frame.csi for frame in frames])
    assert Path("run-analysis/analysis.png").stat().st_size > 10_000
    assert analyze("run.cf32", "--preset", "2x2")["out"] == "run-analysis"


def test_recordings_with_a_dot_in_their_name_get_a_folder_each():
    Path("run.1.sigmf-meta").touch()
    for name in ("run.1", "run.1.sigmf-meta", "run.1.cf32"):
        assert analysis.default_folder(name) == Path("run.1-analysis")


def test_several_users(no_plot):
    np.save("run.npy", stream(mp.Link(tx_antennas=[1, 1]), 1))
    (frame,) = analyze("run.npy", "--set", "tx_antennas=[1,1]")["frames"]
    assert (len(frame["cfo_hz"]), frame["crc_ok"], frame["user_ok"]) == (2, True, [True, True])
    (row,) = csv.DictReader(Path("run-analysis/frames.csv").read_text().splitlines())
    assert float(row["cfo_hz_1"]) == pytest.approx(frame["cfo_hz"][1])


def test_silence_is_an_empty_result_with_a_hint():
    np.zeros(9999, np.complex64).tofile("run.cf32")
    with pytest.warns(UserWarning, match="no frame found"):
        assert analyze("run.cf32")["frames"] == []
    with h5py.File("run-analysis/csi.h5") as file:
        assert file["csi"].shape == (0, 1, 1, 64)


def test_the_number_of_antennas(no_plot):
    np.save("run.npy", stream(mp.Link.preset("wifi-ltf", rx_antennas=3)))
    assert analyze("run.npy", "--preset", "wifi-ltf")["link"]["rx_antennas"] == 3
    for link in (["2x2"], ["wifi-ltf", "--set", "rx_antennas=2"]):
        with pytest.raises(ValueError, match=r"has 3 antenna.*link\.rx_antennas=3"):
            analyze("run.npy", "--preset", *link)


def test_no_file_of_the_users_is_overwritten(no_plot):
    np.save("run.npy", stream(mp.Link(), 1))
    Path("run-analysis").mkdir()
    Path("run-analysis/frames.csv").write_text("mine")
    assert analyze("run.npy")["out"] == "run-analysis-2"
    for out in ("run-analysis", "run.npy"):
        with pytest.raises(ValueError, match="not from an analysis"):
            analyze("run.npy", "--out", out)
    assert Path("run-analysis/frames.csv").read_text() == "mine"


def test_a_failed_analysis_leaves_the_earlier_one(no_plot):
    def failing():
        yield from ()
        raise KeyboardInterrupt

    analysis.write_analysis(mp.receive(LINK, stream(LINK)), LINK, Path("out"), "run")
    before = {path: path.read_bytes() for path in Path("out").iterdir()}
    with pytest.raises(KeyboardInterrupt):
        analysis.write_analysis(failing(), LINK, Path("out"), "run")
    assert {path: path.read_bytes() for path in Path("out").iterdir()} == before


def test_the_summary_keeps_an_even_sample(monkeypatch):
    monkeypatch.setattr(summary, "MAX_KEPT", 20)
    batch, kept = measure(mp.receive(LINK, stream(LINK)), LINK), summary.Summary(LINK)
    for first in range(0, 99, 3):
        kept.add(batch | {"start": first + np.arange(3)})
    assert (kept.frames, kept.frames_ok) == (99, 99)
    assert kept.kept["start"].tolist() == list(range(0, 99, 8))


@pytest.mark.parametrize(
    ("name", "counts", "starts", "cfo_hz"),
    [
        ("conducted-dot11a_6mbps", [20], [179, 4442, 5381], -35_200),
        ("conducted-dot11a_24mbps", [19], [171, 1600, 2470], -35_150),
        ("conducted-dot11n_65mbps", [19], [200, 1402, 2160], -35_450),
        ("radiated-dot11n_26mbps", [24, 25], [236, 1824, 2595], None),
    ],
)
def test_wifi_captures(shared_data, no_plot, name, counts, starts, cfo_hz):
    found = analyze(shared_data / f"wifi/{name}.ci16", "--preset", "wifi-ltf")
    assert len(found["frames"]) in counts
    for frame, start in zip(found["frames"], starts, strict=False):
        assert start - 8 <= frame["start"] <= start
        assert frame["crc_ok"] is None
    assert cfo_hz is None or abs(found["median"]["cfo_hz"] - cfo_hz) < 500


@pytest.mark.parametrize(
    ("name", "link", "antennas", "starts"),
    [
        ("simo_103_180_145", ["--preset", "wifi-ltf"], 2, [74]),
        ("mimo_60_145_try_2", ["--preset", "wifi-ltf"], 8, [78, 237]),
        ("mimo_60_145_try_2", ["--setup", EXAMPLES / "renew-uplink.yaml"], 8, [78]),
    ],
)
def test_renew_captures(shared_data, no_plot, name, link, antennas, starts):
    found = analyze(shared_data / f"renew/{name}.mat", *link, "--rate", "5e6")
    assert found["link"]["rx_antennas"] == antennas
    assert [frame["start"] for frame in found["frames"]] == pytest.approx(
        np.array(starts) - 4, abs=5
    )
    assert np.abs([frame["cfo_hz"] for frame in found["frames"]]).max() < 0.02 * 5e6 / 64
