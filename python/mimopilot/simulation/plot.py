"""A picture of a run through the simulated channel."""

from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import ComplexArray
from ..decibels import decibels
from ..link import Link
from ..signal_path import aligned_profiles
from .channel import Channel
from .levels import signal_power
from .trial import Trial

_MOST_FRAMES = 300
_MOST_PATHS = 4
_SOUNDED = {
    "delay_spread": "RMS delay spread, samples",
    "condition_number": "Condition number",
    "capacity": "Capacity, bit/s/Hz",
}


class RunPlot:
    """Keeps what it needs of a run's first frames, and draws them."""

    def __init__(self, link: Link, channel: Channel) -> None:
        self._link = link
        self._power = signal_power(link, channel) / link.frame.power
        self._example: Trial | None = None
        self._rows: list[tuple[int, bool, float, Any]] = []
        self._sounded: dict[int, dict[str, Any]] = {}

    def add(self, trial: Trial) -> None:
        if trial.frame is not None and self._example is None:
            self._example = trial
        if len(self._rows) < _MOST_FRAMES:
            error = np.average(trial.csi_error, weights=self._link.user_antennas) / self._power
            self._rows.append((trial.truth.frame, all(trial.delivered), error, trial.cfo_error))
            if trial.frame and not self._link.payload_bytes:
                names = ("delay_profile", *_SOUNDED)
                self._sounded[trial.truth.frame] = {n: getattr(trial.frame, n) for n in names}

    def save(self, path: Path, title: str, symbols: ComplexArray, bound_db: float | None) -> None:
        """`symbols` are equalised data symbols of all streams."""
        from matplotlib.figure import Figure

        figure = Figure(figsize=(11, 8), layout="constrained")
        figure.suptitle(title, parse_math=False)
        if self._link.payload_bytes:
            panels = figure.subplot_mosaic("AB;CD")
            self._draw_constellation(panels["A"], symbols)
        else:
            panels = figure.subplot_mosaic("AAABBB;EEFFGG;CCCDDD")
            self._draw_sounding(panels["A"], [panels[name] for name in "EFG"])
        self._draw_response(panels["B"])
        self._draw_errors(panels["C"], panels["D"], bound_db)
        for axes in panels.values():
            axes.grid(alpha=0.3)
            if 1 < len(axes.get_legend_handles_labels()[0]) <= 8:
                axes.legend(fontsize="small")
            if self._example is None:
                axes.text(0.5, 0.5, "No frame was found", ha="center", transform=axes.transAxes)
        figure.savefig(path, dpi=110)

    def _draw_constellation(self, axes: Any, symbols: ComplexArray) -> None:
        axes.plot(symbols.real, symbols.imag, ".", markersize=2, alpha=0.3)
        axes.set(title="Equalised symbols of the first frames", xlabel="I", ylabel="Q")
        axes.set(xlim=(-1.7, 1.7), ylim=(-1.7, 1.7), aspect="equal")

    def _draw_sounding(self, of_taps: Any, of_figures: list[Any]) -> None:
        of_taps.set(title="Delay profile of each frame, and their mean")
        of_taps.set(xlabel="Tap", ylabel="Share of the power, dB")
        if self._sounded:
            measured = [figures["delay_profile"] for figures in self._sounded.values()]
            profiles = aligned_profiles(np.array(measured))
            of_taps.plot(decibels(profiles).T, color="C0", linewidth=0.5, alpha=0.2)
            of_taps.plot(decibels(np.mean(profiles, axis=0)), "ko-", markersize=4)
            of_taps.set_ylim(max(-60, of_taps.get_ylim()[0]), 2)
        for axes, (name, title) in zip(of_figures, _SOUNDED.items(), strict=True):
            axes.plot(list(self._sounded), [each[name] for each in self._sounded.values()], ".")
            axes.set(title=title, xlabel="Frame")

    def _draw_response(self, axes: Any) -> None:
        link, trial = self._link, self._example
        axes.set(title="One frame's channel: true (lines), estimated (dots)")
        axes.set(xlabel="Subcarrier", ylabel="Gain, dB")
        if trial is None or trial.frame is None:
            return
        true, tones = trial.truth.csi(link), link.training.band.frequencies
        for rx, tx in list(np.ndindex(true.shape[:2]))[:_MOST_PATHS]:
            gains = decibels(
                np.abs([true[rx, tx], trial.frame.csi[rx, tx]])[:, link.used_bins] ** 2
            )
            (line,) = axes.plot(tones, gains[0], linewidth=1, label=f"tx {tx} → rx {rx}")
            axes.plot(tones, gains[1], ".", markersize=4, color=line.get_color())

    def _draw_errors(self, of_channel: Any, of_cfo: Any, bound_db: float | None) -> None:
        of_channel.set(title="Error of the channel estimate", xlabel="Frame", ylabel="NMSE, dB")
        of_cfo.set(title="Error of the CFO estimate", xlabel="Frame", ylabel="Subcarrier spacings")
        if self._example is None:
            return
        frames, ok, errors, cfo_errors = map(np.array, zip(*self._rows, strict=True))
        of_channel.plot(frames[ok], decibels(errors[ok]), ".", label="delivered")
        of_channel.plot(frames[~ok], decibels(errors[~ok]), "x", color="C3", label="found but lost")
        if bound_db is not None:
            of_channel.axhline(bound_db, color="black", linewidth=1, label="from noise alone")
        for user, row in enumerate(cfo_errors.T):
            of_cfo.plot(frames, row, ".", label=f"user {user}")
