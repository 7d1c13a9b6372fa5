"""Figures from the files of a few points."""

import numpy as np
from matplotlib.figure import Figure

from ...decibels import decibels
from ..results import Results
from .canvas import MARKERS, add_legend, canvas
from .layout import MOST_CURVES, MOST_PANELS, Layout, evenly


def _chosen(results: Results, layout: Layout, name: str, most: int) -> dict[int, np.ndarray]:
    """An array of points that found frames, spread over the sweep."""
    rows = [row for row in layout.rows if results.columns["frames_detected"][row]]
    arrays = {row: results.point(row, name)[name] for row in evenly(rows, most)}
    return {row: array for row, array in arrays.items() if array.any()}


def draw_delay_profiles(results: Results, layout: Layout) -> Figure | None:
    profiles = _chosen(results, layout, "mean_delay_profile", MOST_CURVES)
    if not profiles:
        return None
    names = [layout.name(row) for row in profiles]
    figure, (axes,) = canvas([""], (max(5.6, max(map(len, names)) / 14), 3.2), names)
    legend = {}
    for name, profile, marker in zip(names, profiles.values(), MARKERS, strict=False):
        shares = decibels(profile, floor=1e-6)
        size = 3 if len(profile) <= 64 else 0
        (legend[name],) = axes.plot(shares, marker=marker, markersize=size, linewidth=1)
    axes.set(xlabel="Tap, in samples from the frame's start", ylabel="Share of the power, dB")
    add_legend(figure, {name: line for name, line in legend.items() if name})
    return figure


def draw_constellations(results: Results, layout: Layout) -> Figure | None:
    clouds = _chosen(results, layout, "constellation", MOST_PANELS)
    if not clouds:
        return None
    figure, panels = canvas([layout.name(row) for row in clouds], (2.4, 2.4), [])
    for axes, symbols in zip(panels, clouds.values(), strict=True):
        axes.plot(symbols.real, symbols.imag, ".", markersize=2.5, markeredgewidth=0, alpha=0.6)
        axes.set(xlim=(-1.8, 1.8), ylim=(-1.8, 1.8), xticks=(-1, 0, 1), yticks=(-1, 0, 1))
        axes.set(xlabel="I", ylabel="Q")
    return figure
