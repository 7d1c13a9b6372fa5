"""One figure that shows designs side by side."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import attrs
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..decibels import decibels
from ..training.par_published import ParLimited
from ..training.peaks import OVERSAMPLING, envelope
from .assessment import ROUGH_DRAWS, Assessment

MOST_PLOTTED = 6

_SNRS_DB = np.arange(0, 41, 5)
_CFOS = np.geomspace(1e-3, 0.3, 9)
_PAR_LIMITS_DB = (3, 6, 9, 12)
_FLOOR_DB = -50
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#555555")
_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (1, 2)))


def _waveforms(axes: Axes, designs: Sequence[Assessment]) -> None:
    """A lane for each design, all to one scale."""
    amplitudes = []
    for each in designs:
        blocks = each.link.training.blocks[0]
        strongest = blocks[np.abs(blocks).max(axis=1).argmax()]
        amplitudes.append(np.sqrt(envelope(strongest) / np.mean(np.abs(blocks) ** 2)))
    pitch = 1.1 * max(amplitude.max() for amplitude in amplitudes)
    for lane, (amplitude, colour) in enumerate(zip(amplitudes, _COLOURS, strict=False)):
        samples = np.arange(len(amplitude)) / OVERSAMPLING
        axes.fill_between(samples, -lane * pitch, amplitude - lane * pitch, color=colour, lw=0.5)
    axes.set_yticks(-pitch * np.arange(len(designs)), [f"{each.par_db:.1f}" for each in designs])
    axes.set(title="Waveform, antenna 0", xlabel="Sample", ylabel="Amplitude, and its PAR in dB")


def _spectrum(axes: Axes, each: Assessment, **style: Any) -> None:
    power = np.sum(np.abs(np.fft.fft(each.link.training.blocks[0])) ** 2, axis=0)
    spacings = np.fft.fftfreq(len(power), 1 / each.link.fft_len)
    axes.plot(np.fft.fftshift(spacings), np.fft.fftshift(decibels(power / power.mean())), **style)
    axes.set(title="Spectrum, antenna 0", xlabel="Subcarrier", ylabel="Power over its mean, dB")
    axes.set_ylim(-15, 10)


def _correlation(axes: Axes, each: Assessment, **style: Any) -> None:
    observation, taps = each.observation, each.link.taps
    lags = np.arange(1 - taps, taps)
    worst = np.abs(observation.correlation[..., lags % observation.window_len]).max(axis=(0, 1))
    axes.plot(lags, np.maximum(decibels((worst / worst.max()) ** 2), _FLOOR_DB), **style)
    axes.set(title="Correlation, worst antenna pair", xlabel="Lag, samples", ylabel="dB")
    axes.set_ylim(_FLOOR_DB - 2, 2)
    axes.locator_params(axis="x", integer=True)


def _par_tradeoff(each: Assessment) -> list[Assessment]:
    """The same design at other limits, for a kind that has one."""
    design, others = each.link.training.design, []
    for limit in _PAR_LIMITS_DB if isinstance(design, ParLimited) else ():
        with suppress(ValueError):  # The lowest limits are out of reach on some links.
            link = each.link.replace(training=design.replace(max_par_db=limit))
            others.append(attrs.evolve(each, link=link))
    return sorted([each, *others], key=lambda other: other.par_db)


def _errors(row: Sequence[Axes], each: Assessment, common_phase: bool, **style: Any) -> None:
    by_snr, by_cfo, by_par = row
    options: dict[str, Any] = {"common_phase": common_phase, "most_draws": ROUGH_DRAWS}
    snrs = [attrs.evolve(each.conditions, snr_db=snr) for snr in _SNRS_DB]
    by_snr.plot(_SNRS_DB, [each.error_db(snr, **options) for snr in snrs], **style)
    by_snr.set(title="Error against SNR", xlabel="SNR, dB")
    offsets = map(each.conditions.with_cfo, _CFOS)
    by_cfo.semilogx(_CFOS, [each.error_db(offset, **options) for offset in offsets], **style)
    by_cfo.set(title="Error against CFO", xlabel="Uncorrected CFO, subcarrier spacings")
    points = _par_tradeoff(each)
    errors = [point.error_db(**options) for point in points]
    marked = [points.index(each)]
    by_par.plot([point.par_db for point in points], errors, marker="o", markevery=marked, **style)
    by_par.set(title="Error against PAR", xlabel="PAR at 16×, dB")
    for axes in row:
        axes.set_ylabel("NMSE, dB" if common_phase else "Tracked NMSE, dB")


def plot_designs(designs: Sequence[Assessment], title: str, common_phase: bool, path: Path) -> None:
    """The first `MOST_PLOTTED` designs; the ending of `path` names the format."""
    figure = Figure(figsize=(12, 7), layout="constrained")
    grid = figure.add_gridspec(3, 3, height_ratios=(7, 7, 1))
    signals, errors = ([figure.add_subplot(grid[row, at]) for at in range(3)] for row in range(2))
    designs, labels = designs[:MOST_PLOTTED], []
    _waveforms(signals[0], designs)
    for each, colour, dashes in zip(designs, _COLOURS, _DASHES, strict=False):
        style = {"color": colour, "linestyle": dashes, "linewidth": 1.4}
        _spectrum(signals[1], each, **style)
        _correlation(signals[2], each, **style)
        _errors(errors, each, common_phase, **style)
        labels.append(f"{each.label}, {each.link.training.count} × {each.link.training.block_len}")
    for axes in figure.axes:
        axes.grid(alpha=0.3)
    key = figure.add_subplot(grid[2, :])
    key.set_axis_off()
    key.legend(errors[0].lines, labels, loc="center", ncol=3, frameon=False, handlelength=3)
    figure.suptitle(title, parse_math=False, wrap=True)
    figure.savefig(path, dpi=80)
