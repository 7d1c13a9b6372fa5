"""`mimopilot analyze`."""

import os
import tempfile
import warnings
from pathlib import Path
from typing import Any

import click
import numpy as np
from tqdm import tqdm

from ..link import Link
from ..recordings import Recording, Replay, open_recording
from ..recordings.analysis import CSI, PLOT, TABLE, default_folder, write_analysis
from ..recordings.summary import Summary
from ..setups import Setup
from .options import command, setup_options
from .output import Result, Spool, columns
from .sounding import channel_rows


def _link(recording: Recording, setup_file: str | None, changes: dict[str, Any]) -> Link:
    """The link that the user names, or else the recording's; then what the file knows better."""
    if recording.link and setup_file is None and "preset" not in changes:
        changes = {"link": recording.link} | changes
        return Setup.load(None, changes).link
    setup = Setup.load(setup_file, changes)
    if recording.sample_rate and "link.sample_rate" not in changes:
        if setup.was_given("link.sample_rate") and setup.link.sample_rate != recording.sample_rate:
            warnings.warn("using the recording's sample rate; --rate overrides it", stacklevel=2)
        setup = setup.changed({"link.sample_rate": recording.sample_rate})
    is_sounding = not setup.link.payload_bytes
    if is_sounding and recording.antennas and not setup.was_given("link.rx_antennas"):
        setup = setup.changed({"link.rx_antennas": recording.antennas})
    return setup.link


def _folder(out: str | None, recording: str) -> Path:
    if out is not None:
        return Path(out).expanduser()
    if os.access(".", os.W_OK):
        return default_folder(recording)
    warnings.warn("this folder is read-only; choose one for the results with --out", stacklevel=2)
    return Path(tempfile.mkdtemp(prefix="mimopilot-"))


def _text(recording: Recording, replay: Replay, summary: Summary, folder: Path) -> str:
    link, medians = summary.link, summary.medians()
    passed = "" if summary.frames_ok is None else f", {summary.frames_ok:,} passed the CRC"
    size = f"{link.rx_antennas} × {replay.samples:,} at {link.sample_rate / 1e6:g} MS/s"
    rows = [("Recording", f"{recording.name} ({recording.format})"), ("Samples", size)]
    if replay.gaps:
        rows.append(("Gaps", f"{replay.gaps:,}, of {replay.lost_samples:,} samples in all"))
    rows.append(("Frames", f"{summary.frames:,}{passed}"))
    if summary.frames:
        offsets = ", ".join(f"{cfo:.0f} Hz" for cfo in np.atleast_1d(medians["cfo_hz"]))
        rows += [
            ("Median SNR", f"{medians['snr_db']:.1f} dB"),
            ("Median CFO", offsets),
            *channel_rows(medians),
        ]
    return columns([*rows, ("Results", f"{TABLE}, {CSI} and {PLOT} in {folder}")])


@command(
    example="""mimopilot analyze bench.sigmf-meta
    mimopilot analyze capture.dat --format ci16 --rate 20e6 --preset wifi-ltf
    mimopilot analyze rx0.cf32 rx1.cf32 --setup link.yaml --out results"""
)
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@setup_options(as_option=True, loaded=False)
@click.option("--format", "sample_format", metavar="TYPE", help="Of a raw file: cf32, ci16, …")
@click.option("--rate", metavar="HZ", help="Sample rate; by default the file's, or the link's.")
@click.option("--variable", metavar="NAME", help="The array to take from a .mat file.")
@click.option("--out", metavar="DIR", help="Folder for the results; by default NAME-analysis.")
def analyze(
    files: tuple[str, ...],
    setup_file: str | None,
    changes: dict[str, Any],
    sample_format: str | None,
    rate: str | None,
    variable: str | None,
    out: str | None,
) -> Result:
    """Run the receiver on a recording.

    FILE is SigMF, .npy, .mat, or raw samples with the antennas interleaved; several files are one
    for each antenna. Writes a table of frames, their CSI and a plot.
    """
    if rate is not None:
        changes["link.sample_rate"] = rate
    with open_recording(files, sample_format, variable) as recording:
        link = _link(recording, setup_file, changes)
        total = recording.values // link.rx_antennas
        with tqdm(
            total=total, unit="S", unit_scale=True, delay=1, disable=None, leave=False
        ) as bar:
            replay = Replay(recording, link, bar.update)
            folder = _folder(out, files[0])
            spool = Spool()
            summary = write_analysis(replay, link, folder, recording.name, spool.add)
    if not summary.frames:
        warnings.warn(
            "no frame found; check that the link (--preset or --setup), its rx_antennas and "
            "--format are those of the recording, and that the recording is not oversampled",
            stacklevel=2,
        )
    data = {
        "frames_found": summary.frames,
        "frames_ok": summary.frames_ok,
        "samples": replay.samples,
        "gaps": replay.gaps,
        "lost_samples": replay.lost_samples,
        "median": summary.medians(),
        "out": folder,
        "link": link,
        "frames": spool.read(),
    }
    return Result(data, _text(recording, replay, summary, folder))
