"""`mimopilot loopback`."""

import signal
from pathlib import Path
from typing import Any

import click
from tqdm import tqdm

from ..flow import Loopback
from ..setups import Setup
from ..simulation import Trial
from ..simulation.plot import RunPlot
from .options import command, setup_options
from .output import Result, columns, tell
from .plot_path import checked_plot_path
from .sounding import Sounding, channel_rows


def _number(value: float | None, form: str, unit: str = "") -> str:
    return "none" if value is None else f"{value:{form}}{unit}"


def _heading(setup: Setup) -> str:
    link, channel = setup.link, setup.channel
    antennas = "+".join(map(str, link.user_antennas))
    profile = channel.to_dict()["profile"]
    profile = Path(profile).name if isinstance(profile, str) else f"{len(profile)}-tap"
    data = f"{link.modulation}, code rate {link.code_rate}" if link.payload_bytes else "sounding"
    noise = "no noise" if channel.snr_db is None else f"SNR {channel.snr_db:g} dB"
    return f"{antennas}x{link.rx_antennas} {data}; {profile} channel, {noise}"


def _table(summary: dict[str, Any]) -> str:
    users = summary["users"] if len(summary["users"]) > 1 else []

    def row(label: str, key: str, form: str, unit: str = "") -> list[str]:
        return [label, *(_number(part[key], form, unit) for part in [summary, *users])]

    def total(label: str, key: str, form: str = "d", unit: str = "") -> list[str]:
        return [label, _number(summary[key], form, unit), *[""] * len(users)]

    names = [["", "all", *(f"user {user}" for user in range(len(users)))]] if users else []
    rows = [
        total("Frames sent", "frames_sent"),
        total("Frames found", "frames_detected"),
        row("Frames delivered", "frames_ok", "d"),
        total("False frames", "false_frames"),
        row("Frame error rate", "per", ".3g"),
        row("Bit error rate", "ber", ".3g"),
        total("Measured SNR", "measured_snr_db", ".1f", " dB"),
        row("Channel NMSE", "nmse_db", ".1f", " dB"),
        row("  without its common phase", "nmse_aligned_db", ".1f", " dB"),
        row("  predicted from noise alone", "nmse_bound_db", ".1f", " dB"),
        row("RMS CFO error, spacings", "cfo_rmse", ".2g"),
    ]
    if "median" in summary and summary["frames_detected"]:
        rows += [[*cells, *[""] * len(users)] for cells in channel_rows(summary["median"])]
    return columns(names + rows, "  ")


@command(
    example="""mimopilot loopback --preset 2x2 --plot link.png
    mimopilot loopback --preset 1x1 --set channel.snr_db=9 --set channel.cfo=0.2 --frames 1000"""
)
@setup_options(sends=True)
@click.option(
    "--plot", metavar="FILE", help="Draw constellation, channel and errors: PNG, PDF, SVG."
)
def loopback(setup: Setup, plot: str | None) -> Result:
    """Run a flowgraph through the simulated channel.

    A sounding link (--set payload_bytes=0) also gives each frame's delay profile, delay spread,
    condition number and capacity. Ctrl-C stops sending, and reports on the frames that were sent.
    """
    path = checked_plot_path(plot)
    graph = Loopback(setup.link, setup.channel, setup.seed)
    picture = RunPlot(setup.link, setup.channel)
    sounding = None if setup.link.payload_bytes else Sounding(setup.link)
    if path:
        graph.tap_symbols()

    def interrupt(*_: object) -> None:
        graph.stop()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    def on_trial(trial: Trial) -> None:
        picture.add(trial)
        if sounding and trial.frame:
            sounding.add(trial.frame)
        progress.update()

    usual_handler = signal.signal(signal.SIGINT, interrupt)
    with tqdm(total=setup.frames, unit="frame", delay=1, leave=False, disable=None) as progress:
        score = graph.run(setup.frames, on_trial)
    signal.signal(signal.SIGINT, usual_handler)

    summary, interrupted = score.summary(), score.frames_sent < setup.frames
    if sounding:
        summary |= sounding.finish()
    lines = [_heading(setup), _table(summary)]
    if path:
        picture.save(path, lines[0], graph.symbols, summary["nmse_bound_db"])
        lines.append(f"Plot: {path}")
    if interrupted:
        tell(f"interrupted after {score.frames_sent} frames")
    return Result(summary | {"interrupted": interrupted}, "\n".join(lines), int(interrupted))
