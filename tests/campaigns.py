"""One small sweep, and ways to run campaigns and compare their folders."""

import json
from pathlib import Path

import numpy as np
from click.testing import CliRunner
from gnuradio import mimopilot as mp
from gnuradio.mimopilot.cli.main import mimopilot

SETUP = {
    "preset": "2x2",
    "link": {"payload_bytes": 60},
    "channel": {"cfo": 0.2, "linewidth_hz": 10},
    "sweep": {"link.training.base": ["chirp", "golay"], "channel.snr_db": [3, 6, 20]},
    "frames": 300,
    "seed": 5,
}


def setup_file(folder, **changes):
    path = folder / "setup.yaml"
    path.write_text(json.dumps(SETUP | changes))
    return path


def run(out, workers=1, report=False, **changes):
    return mp.run_campaign(mp.Setup(**SETUP | changes), out, workers=workers, report=report)


def invoke(setup, out, *options):
    """The command in this process. Its status is `return_value`, and bad input raises."""
    arguments = ["campaign", str(setup), "--out", str(out), *options]
    runner = CliRunner(mix_stderr=False)
    return runner.invoke(mimopilot, arguments, catch_exceptions=False, standalone_mode=False)


def command(setup, out, *options):
    return ["mimopilot", "campaign", str(setup), "--out", str(out), "--no-report", *options]


def finished(folder):
    """Each finished point's file, with what would change if it were written again."""
    files = {path.name: path.stat() for path in Path(folder).glob("points/*.h5")}
    return {name: (stat.st_ino, stat.st_mtime_ns) for name, stat in files.items()}


def assert_identical(folder, reference):
    assert (folder / "results.csv").read_text() == (reference.folder / "results.csv").read_text()
    assert {path.name for path in (folder / "points").iterdir()} == set(finished(reference.folder))
    results = mp.load_campaign(folder)
    for row in range(len(reference)):
        np.testing.assert_equal(results.point(row), reference.point(row))
