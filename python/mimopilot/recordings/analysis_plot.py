"""The picture of a recording's frames."""

from pathlib import Path
from typing import Any

import numpy as np

from ..decibels import decibels
from .summary import Summary

SOFTWARE = "mimopilot analyze"
_MAX_LABELS, _MAX_CURVES = 8, 64


def _over_time(panels: dict[str, Any], summary: Summary) -> None:
    kept, link = summary.kept, summary.link
    seconds = kept["start"] / link.sample_rate
    unit, scale = ("s", 1) if seconds[-1] > 1 else ("ms", 1e3)
    times = seconds * scale
    style = {"marker": ".", "linestyle": "", "markersize": 6 if len(times) < 300 else 2}
    failed = ~kept["crc_ok"].all(axis=1) if "crc_ok" in kept else np.zeros(len(times), bool)
    series = {
        "snr": ("SNR (dB)", kept["snr_db"]),
        "cfo": ("Carrier offset (kHz)", kept["cfo_hz"].round(3) / 1e3),
        "spread": ("RMS delay spread (ns)", kept["delay_spread_s"] * 1e9),
        "capacity": ("Capacity (bit/s/Hz)", kept["capacity"]),
    }
    for name, (label, values) in series.items():
        panels[name].plot(times, values, **style)
        panels[name].set(xlabel=f"Time ({unit})", title=label)
        panels[name].ticklabel_format(useOffset=False)
        if len(times) == 1:
            panels[name].set_xticks(times)
    if failed.any():
        panels["snr"].plot(
            times[failed], kept["snr_db"][failed], "x", color="C3", label="CRC failed"
        )
        panels["snr"].legend()
    if link.users > 1:
        panels["cfo"].legend([f"user {user}" for user in range(link.users)], fontsize="small")


def _channel(panels: dict[str, Any], summary: Summary, csi: np.ndarray) -> None:
    link = summary.link
    megahertz = np.fft.fftshift(np.fft.fftfreq(link.fft_len, 1e6 / link.sample_rate))
    gains = np.where(csi == 0, np.nan, decibels(np.abs(csi.astype(complex)) ** 2, floor=1e-30))
    pairs = list(np.ndindex(csi.shape[:2]))[:_MAX_CURVES]
    for rx, tx in pairs:
        panels["csi"].plot(megahertz, np.fft.fftshift(gains[rx, tx]), label=f"tx {tx} → rx {rx}")
    panels["csi"].set(xlabel="Frequency (MHz)", title="Channel gain in the first frame (dB)")
    if 1 < len(pairs) <= _MAX_LABELS:
        panels["csi"].legend(fontsize="small", ncols=2)
    delays = np.arange(link.taps) / link.sample_rate * 1e6
    profile = np.where(summary.delay_profile > 0, summary.delay_profile, np.nan)
    panels["profile"].plot(delays, decibels(profile, floor=1e-6), ".-")
    panels["profile"].set(xlabel="Delay (µs)", title="Mean delay profile (dB)")


def plot_analysis(summary: Summary, title: str, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(12, 6.5), layout="constrained")
    figure.suptitle(f"{title}: {summary.frames:,} frame(s)", parse_math=False)
    if summary.first_csi is None:
        figure.text(0.5, 0.5, "No frame was found", ha="center", fontsize="x-large")
    else:
        panels = figure.subplot_mosaic([["snr", "cfo", "capacity"], ["csi", "profile", "spread"]])
        _over_time(panels, summary)
        _channel(panels, summary, summary.first_csi)
        for panel in panels.values():
            panel.grid(alpha=0.3)
    figure.savefig(path, format="png", dpi=100, metadata={"Software": SOFTWARE})
