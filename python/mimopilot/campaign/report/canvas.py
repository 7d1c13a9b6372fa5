"""Figures with fixed margins: automatic layout would take most of the report's time."""

import math
import textwrap
from typing import Any

from matplotlib.figure import Figure

STYLE = {
    "text.parse_math": False,
    "text.usetex": False,
    "font.size": 9,
    "axes.grid": True,
    "axes.titlesize": 9,
    "axes.titley": 1.0,
    "axes.formatter.useoffset": False,
    "grid.alpha": 0.3,
    "legend.frameon": False,
    "pdf.fonttype": 42,
}
MARKERS = "os^DP<>X"
_LEFT, _RIGHT, _TOP, _BELOW, _LEGEND_LINE = 0.75, 0.25, 0.5, 0.55, 0.2
_CHARACTERS_AN_INCH = 14


def canvas(
    titles: list[str], size: tuple[float, float], legend: list[str], below: float = 0.0
) -> tuple[Figure, list[Any]]:
    """A panel of `size` inches for each title, with room for a legend and `below` inches more."""
    across = 2 if len(titles) == 4 else min(len(titles), 3)
    down = math.ceil(len(titles) / across)
    cell = (size[0] + _LEFT, size[1] + _TOP + _BELOW + below)
    width = across * cell[0] + _RIGHT
    footer = _LEGEND_LINE * math.ceil(len(legend) / _legend_columns(legend, width)) + 0.1
    height = down * cell[1] + footer
    figure = Figure(figsize=(width, height))
    panels: list[Any] = []
    for index, title in enumerate(titles):
        row, column = divmod(index, across)
        left, bottom = column * cell[0] + _LEFT, height - row * cell[1] - _TOP - size[1]
        shared = dict.fromkeys(("sharex", "sharey"), panels[0] if panels else None)
        box = (left / width, bottom / height, size[0] / width, size[1] / height)
        panels.append(figure.add_axes(box, **shared))
        line = round(_CHARACTERS_AN_INCH * size[0])
        panels[-1].set_title(textwrap.fill(title, line, max_lines=3, placeholder=" …"))
    return figure, panels


def add_legend(figure: Figure, handles: dict[str, Any]) -> None:
    if handles:
        columns = _legend_columns(list(handles), figure.get_figwidth())
        # Matplotlib hides a name that starts with an underscore.
        names = [f" {name}" for name in handles]
        figure.legend(list(handles.values()), names, loc="lower center", ncol=columns)


def _legend_columns(names: list[str], width: float) -> int:
    longest = max(map(len, names), default=0) + 9
    return max(1, min(len(names), int(width * _CHARACTERS_AN_INCH / longest)))
