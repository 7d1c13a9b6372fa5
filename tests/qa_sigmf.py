"""SigMF: what we write opens in the `sigmf` package, and what others write opens here."""

import json
import resource
import shutil
import signal
import subprocess
import sys
import tarfile
from pathlib import Path

import numpy as np
import pytest
from gnuradio import mimopilot as mp
from gnuradio.mimopilot.recordings import SigmfRecorder, open_recording
from recorded import analyze, samples_of, stream, validated
from sigmf import sigmffile

pytestmark = [
    pytest.mark.filterwarnings("error::UserWarning"),
    pytest.mark.usefixtures("in_tmp_path"),
]

LINK = mp.Link(tx_antennas=2, rx_antennas=3, payload_bytes=20, modulation="16qam", sample_rate=2e6)


def read(name):
    with open_recording(name) as recording:
        return samples_of(recording, recording.antennas)


def test_analyze_gives_the_frames_of_the_live_run():
    samples = stream(LINK, 4)
    cut = samples.shape[1] // 4 + 500
    receiver = mp.StreamReceiver(LINK)
    with SigmfRecorder("run", LINK, radio={"rx_gain": np.float32(30)}, frequency=2.4e9) as recorder:
        recorder.mark(time=100.0)
        live = receiver.push(samples[:, :cut])
        recorder.write(samples[:, :cut])
        recorder.mark(lost=400, time=100 + (cut + 400) / 2e6)
        live += receiver.skip(400) + receiver.push(samples[:, cut + 400 :]) + receiver.finish()
        recorder.write(samples[:, cut + 400 :])
        for frame in live:
            recorder.annotate(frame)
    starts = [frame.start for frame in live]
    assert [frame.sequences[0] for frame in live if frame.payloads[0]] == [0, 2, 3]

    recording = validated("run")
    np.testing.assert_array_equal(recording.read_samples()[:cut].T, samples[:, :cut])
    assert [each["core:global_index"] for each in recording.get_captures()] == [0, cut + 400]
    placed = [each["core:sample_start"] for each in recording.get_annotations()]
    assert placed == [start - 400 * (start > cut) for start in starts]
    assert recording.get_global_field("mimopilot:radio") == {"rx_gain": 30}

    found = analyze("run")
    assert (found["gaps"], found["lost_samples"], found["link"]) == (1, 400, LINK.to_dict())
    assert [each["start"] for each in found["frames"]] == starts
    assert [each["snr_db"] for each in found["frames"]] == [frame.snr_db for frame in live]
    times = [each["time"] for each in found["frames"]]
    assert times == pytest.approx(100 + np.array(starts) / 2e6, abs=1e-9, rel=0)
    assert analyze("run.sigmf-data", "--set", "detector=zf")["link"]["modulation"] == "16qam"


def test_the_metadata_is_whole_as_gaps_outgrow_their_reserve(monkeypatch):
    monkeypatch.setattr("gnuradio.mimopilot.recordings.sigmf_recorder._ANNOTATION_INTERVAL", 0)
    frame = mp.receive(LINK, stream(LINK, 1))[0]
    with SigmfRecorder("run", LINK) as recorder:
        for n in range(1200):
            frame.start = 17 * n
            recorder.annotate(frame)
            recorder.write(np.ones((3, 10)))
            recorder.mark(lost=7)
        running = json.loads(Path("run.sigmf-meta").read_text())
    assert len(running["captures"]) == 1200
    assert 1100 < len(running["annotations"]) < 1200
    closed = json.loads(Path("run.sigmf-meta").read_text())
    assert [each["core:sample_start"] for each in closed["annotations"]] == [*range(0, 12000, 10)]
    with open_recording("run") as recording:
        assert [chunk.lost for chunk in recording.chunks(3)] == [0] + [7] * 1199


def test_a_recording_is_not_overwritten_unasked():
    Path("run.sigmf-meta").write_text("mine")
    with pytest.raises(ValueError, match=r"run\.sigmf-meta exists"):
        SigmfRecorder("run", LINK)
    assert [path.read_text() for path in Path().iterdir()] == ["mine"]
    with SigmfRecorder("run.sigmf-meta", LINK, overwrite=True) as recorder:
        recorder.write(np.ones((3, 5)))
    assert validated("run").sample_count == 5


@pytest.mark.parametrize("name", ["", "./", "."])
def test_a_folder_is_no_name_for_a_recording(name):
    with pytest.raises(ValueError, match="no name for a recording"):
        SigmfRecorder(name, LINK)


def test_it_opens_after_a_kill():
    script = (
        "import os, numpy; from gnuradio import mimopilot as mp;"
        "from gnuradio.mimopilot.recordings import SigmfRecorder;"
        "recorder = SigmfRecorder('run', mp.Link(rx_antennas=3));"
        "recorder.write(numpy.ones((3, 1001))); os.kill(os.getpid(), 9)"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == -signal.SIGKILL
    assert validated("run").sample_count == 1001
    np.testing.assert_array_equal(read("run"), np.ones((3, 1001)))


def test_it_opens_after_the_disk_takes_no_more():
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100_001, limits[1]))
    try:
        with pytest.raises(OSError, match="sigmf-data"), SigmfRecorder("run", LINK) as recorder:
            while True:
                recorder.write(np.ones((3, 1000)))
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert validated("run").sample_count == 4000


PARTS = np.random.default_rng(1).integers(-128, 128, (50, 2, 2)) / 128
SAMPLES = (PARTS @ [1, 1j]).T


def foreign(datatype="cf32_le", data=None, captures=({"core:sample_start": 0},), **fields):
    fields = {"datatype": datatype, "version": "1.0.0", "num_channels": 2} | fields
    metadata = {
        "annotations": [{"core:sample_start": n, "core:comment": "]}"} for n in range(3000)],
        "captures": captures,
        "global": {f"core:{key}": value for key, value in fields.items()},
    }
    Path("x.sigmf-meta").write_text(json.dumps(metadata), encoding="utf-8-sig")
    Path("x.sigmf-data").write_bytes(PARTS.astype("<f4").tobytes() if data is None else data)


@pytest.mark.parametrize("order", ["le", "be"])
@pytest.mark.parametrize("kind", ["f32", "f64", "i32", "u32", "i16", "u16", "i8", "u8"])
def test_other_tools_types(kind, order):
    bits = int(kind[1:])
    stored = PARTS if kind[0] == "f" else (PARTS + (kind[0] == "u")) * 2 ** (bits - 1)
    dtype = f"{'<' if order == 'le' else '>'}{kind[0]}{bits // 8}"
    foreign(f"c{kind}_{order}" if bits > 8 else f"c{kind}", stored.astype(dtype).tobytes())
    np.testing.assert_array_equal(read("x"), SAMPLES)


@pytest.mark.parametrize("suffix", [".sigmf", ".sigmf.gz", ".sigmf.xz", ".sigmf.zip"])
def test_archives_of_the_sigmf_package(suffix):
    foreign()
    recording = sigmffile.SigMFFile(
        global_info={"core:datatype": "cf32_le", "core:num_channels": 2}, data_file="x.sigmf-data"
    )
    recording.add_capture(0)
    recording.archive(f"packed{suffix}")
    np.testing.assert_array_equal(read(f"packed{suffix}"), SAMPLES)
    Path(f"cut{suffix}").write_bytes(Path(f"packed{suffix}").read_bytes()[:200])
    with pytest.raises(ValueError, match="not a whole SigMF archive"):
        read(f"cut{suffix}")


def test_an_archive_is_never_unpacked():
    foreign()
    with tarfile.open("packed.sigmf", "w") as archive:
        for suffix in ("meta", "data"):
            archive.add(f"x.sigmf-{suffix}", f"inner/y.sigmf-{suffix}")
    before = set(Path().rglob("*"))
    np.testing.assert_array_equal(read("packed"), SAMPLES)
    assert set(Path().rglob("*")) == before


@pytest.mark.parametrize("kind", ["tar", "gztar", "zip"])
def test_a_folder_packed_by_hand(kind):
    foreign()
    Path("folder").mkdir()
    for suffix in ("meta", "data"):
        shutil.move(f"x.sigmf-{suffix}", "folder")
    np.testing.assert_array_equal(read(shutil.make_archive("packed", kind, ".", "folder")), SAMPLES)


def test_a_collection_has_a_recording_for_each_antenna():
    for antenna, name in enumerate("ba"):
        foreign(data=SAMPLES[antenna].astype("<c8").tobytes(), num_channels=1, sample_rate=1e6)
        for suffix in ("meta", "data"):
            shutil.move(f"x.sigmf-{suffix}", f"{name}.sigmf-{suffix}")
    sigmffile.SigMFCollection(["b.sigmf-meta", "a.sigmf-meta"], skip_checksums=True).tofile("both")
    np.testing.assert_array_equal(read("both.sigmf-collection"), SAMPLES)
    with tarfile.open("packed.sigmf", "w") as archive:
        for path in sorted(Path().glob("*.sigmf-*")):
            archive.add(path)
    np.testing.assert_array_equal(read("packed.sigmf"), SAMPLES)
    foreign(num_channels=1, sample_rate=2e6)
    with pytest.raises(ValueError, match="sample rates differ"):
        read(["a", "x"])


def test_both_files_of_a_recording_are_one_recording():
    foreign(num_channels=1)
    assert read(["x.sigmf-data", "x.sigmf-meta"]).shape == (1, 100)


def test_metadata_as_matlab_encodes_it():
    foreign()
    fields = json.loads(Path("x.sigmf-meta").read_bytes())["global"]
    one = {"core:sample_start": 0}
    Path("x.sigmf-meta").write_text(
        json.dumps({"annotations": one, "captures": one, "global": fields})
    )
    np.testing.assert_array_equal(read("x"), SAMPLES)


def test_a_raw_file_is_read_by_the_metadata_that_names_it():
    foreign(dataset="x.bin")
    Path("x.sigmf-data").rename("x.bin")
    np.testing.assert_array_equal(read("x.bin"), SAMPLES)


def test_headers_trailers_and_a_hardware_counter():
    data = PARTS.astype("<f4").tobytes()
    captures = [
        {"core:sample_start": 0, "core:header_bytes": 3, "core:global_index": 2**60},
        {"core:sample_start": 10, "core:header_bytes": 2, "core:global_index": 2**60 + 15},
    ]
    foreign(captures=captures, dataset="other.bin", trailing_bytes=1)
    Path("other.bin").write_bytes(b"abc" + data[:160] + b"de" + data[160:] + b"f")
    np.testing.assert_array_equal(read("x"), SAMPLES)
    with open_recording("x") as recording:
        assert [chunk.lost for chunk in recording.chunks(2)] == [0, 5]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"datatype": "rf32_le"}, "are real"),
        ({"datatype": None}, "core:datatype"),
        ({"num_channels": 10**9}, "core:num_channels.*limit"),
        ({"sample_rate": "fast"}, "core:sample_rate"),
        ({"captures": [1]}, "captures"),
        ({"captures": [{"core:sample_start": 5}, {"core:sample_start": 1}]}, "out of order"),
        ({"dataset": "gone.bin"}, "gone.bin: no such file"),
        ({"data": b""}, "too short"),
    ],
)
def test_bad_metadata_gets_its_cause(changes, message):
    foreign(**changes)
    with pytest.raises(ValueError, match=message):
        read("x")
