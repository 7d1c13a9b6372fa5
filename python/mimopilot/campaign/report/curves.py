"""A figure of results.csv against the sweep."""

import math
from typing import Any

import attrs
import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import EngFormatter, FuncFormatter, LogLocator, MaxNLocator, NullLocator

from ...arrays import FloatArray
from ..results import Results
from .canvas import MARKERS, add_legend, canvas
from .layout import Layout, evenly

_MOST_MARKERS, _MOST_TICKS = 40, 24
_BOUND, _NO_ERROR = "bound", "no error: upper limit"
_AXIS_LABELS = {
    "channel.snr_db": "SNR, dB",
    "channel.cfo": "CFO, subcarrier spacings",
    "channel.linewidth_hz": "Linewidth, Hz",
    "channel.doppler_hz": "Doppler shift, Hz",
    "radio.frequency": "Frequency, Hz",
    "radio.tx_gain": "Transmit gain, dB",
    "radio.rx_gain": "Receive gain, dB",
    "repeat": "Round",
}


@attrs.frozen
class Quantity:
    column: str
    axis_label: str
    is_logarithmic: bool = False
    bound: str | None = None


def _column(results: Results, name: str | None) -> FloatArray:
    return results[name] if name in results.columns and name else np.full(len(results), np.nan)


def _interval(results: Results, column: str) -> tuple[FloatArray, FloatArray]:
    if column == "nmse_db":
        return results[column] - results["nmse_margin_db"], results[column] + results[
            "nmse_margin_db"
        ]
    return _column(results, f"{column}_low"), _column(results, f"{column}_high")


def _in_decades(axes: Any, name: str) -> None:
    axes.set(**{f"{name}scale": "log"})
    axis = getattr(axes, f"{name}axis")
    low, high = axis.get_view_interval()
    steps = (1,) if high > 200 * low else (1, 2, 5) if high > 5 * low else range(1, 10)
    axis.set_major_locator(LogLocator(subs=tuple(steps)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_locator(NullLocator())


def _label_sweep(axes: Any, layout: Layout, slant: float) -> None:
    axes.set_xlabel(_AXIS_LABELS.get(layout.axis or "", layout.axis))
    if layout.ticks:
        places = evenly(range(len(layout.ticks)), _MOST_TICKS)
        turned = {"rotation": slant, "ha": "right", "rotation_mode": "anchor"} if slant else {}
        axes.set_xticks(places, [layout.ticks[place] for place in places], **turned)
        axes.set_xlim(-0.5, len(layout.ticks) - 0.5)
    elif layout.is_logarithmic:
        _in_decades(axes, "x")
    elif np.all(layout.positions % 1 == 0):
        axes.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
    if layout.axis in ("radio.frequency", "link.sample_rate") and not layout.ticks:
        axes.xaxis.set_major_formatter(EngFormatter())


def _slant(ticks: list[str], width: float) -> tuple[float, float]:
    """Degrees and inches of height for names that do not fit side by side, or in the margin."""
    longest = max(map(len, ticks), default=0)
    if (longest + 2) * len(ticks) <= 13 * width:
        return 0, 0
    inches = 0.07 * max(longest, 1)
    angle = math.acos(min(0.8, 0.7 / inches))
    return math.degrees(angle), inches * math.sin(angle)


def draw_curves(results: Results, layout: Layout, quantity: Quantity) -> Figure | None:
    """None if no point has the quantity."""
    values, bounds = _column(results, quantity.column), _column(results, quantity.bound)
    if np.isnan(values).all():
        return None
    low, high = _interval(results, quantity.column)
    is_zero = (values == 0) & quantity.is_logarithmic
    values = np.where(is_zero, np.nan, values)
    names = list(dict.fromkeys(name for curves in layout.panels.values() for name in curves))
    styles = {name: {"color": f"C{i}", "marker": MARKERS[i]} for i, name in enumerate(names)}
    legend = {name: Line2D([], [], markersize=4, **styles[name]) for name in names if name}
    limit = {"marker": "v", "linestyle": "", "fillstyle": "none"}
    bound = {"marker": "_", "markersize": 14, "linestyle": ""}
    if not layout.ticks and len(set(layout.positions)) > 1:
        bound = {"linestyle": "--", "linewidth": 1}
    if not np.isnan(bounds).all():
        legend[_BOUND] = Line2D([], [], color="grey", **bound)
    if (is_zero & ~np.isnan(high)).any():
        legend[_NO_ERROR] = Line2D([], [], color="grey", **limit)

    size = (5.6, 3.2) if len(layout.panels) == 1 else (3.2, 2.3)
    slant, below = _slant(layout.ticks or [], size[0])
    figure, panels = canvas(list(layout.panels), size, list(legend), below)
    for axes, curves in zip(panels, layout.panels.values(), strict=True):
        for name, rows in curves.items():
            # Side by side in a category, where there is no line to follow.
            shift = 0.6 * ((names.index(name) + 0.5) / len(names) - 0.5) if layout.ticks else 0
            x, color = layout.positions[rows] + shift, styles[name]["color"]
            is_dense = len(rows) > _MOST_MARKERS and not layout.ticks
            line = {"linestyle": "" if layout.ticks else "-", "markersize": 1 if is_dense else 4}
            axes.plot(x, values[rows], linewidth=1.2, **styles[name], **line)
            lower = np.where(is_zero[rows], np.nan, low[rows])
            if is_dense:
                axes.fill_between(x, lower, high[rows], color=color, alpha=0.2, linewidth=0)
            elif not np.isnan(lower).all():
                axes.vlines(x, lower, high[rows], color=color, linewidth=1)
            axes.plot(x, np.where(is_zero[rows], high[rows], np.nan), color=color, **limit)
            axes.plot(x, bounds[rows], color=color, **bound)
    for axes in panels:
        axes.set_ylabel(quantity.axis_label)
        _label_sweep(axes, layout, slant)
        if quantity.is_logarithmic:
            _in_decades(axes, "y")
    add_legend(figure, legend)
    return figure
