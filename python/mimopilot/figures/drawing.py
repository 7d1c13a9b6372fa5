"""The one plotter of all figures."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from .figure import Curve, Panel, Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure as Canvas

_COLOURS = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#cc79a7",
    "#e69f00",
    "#000000",
    "#56b4e9",
    "#888888",
    "#7b3fa0",
)
_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
_MARKS = "os^vD"
_KEY_COLOUR = "#555555"
_DPI = 80
_TINTS, _GREYS = 4, 16


class _Styles:
    """A colour for each label and dashes for each variant, the same in every panel."""

    def __init__(self, curves: Sequence[Curve]) -> None:
        self._labels = list(dict.fromkeys(curve.label for curve in curves))
        self._variants = list(dict.fromkeys(curve.variant for curve in curves if curve.variant))

    def of(self, label: str = "", variant: str = "") -> dict[str, Any]:
        colour = self._labels.index(label) % len(_COLOURS) if label else None
        index = self._variants.index(variant) % len(_DASHES) if variant else 0
        return {
            "color": _KEY_COLOUR if colour is None else _COLOURS[colour],
            "linestyle": _DASHES[index],
            "linewidth": 1.3,
            "marker": _MARKS[index],
            "markersize": 4.5,
            "fillstyle": "none",
        }

    def key(self) -> dict[str, dict[str, Any]]:
        labels = {label: self.of(label) | {"marker": ""} for label in self._labels}
        return labels | {variant: self.of(variant=variant) for variant in self._variants}


def _draw_panel(axes: "Axes", panel: Panel, styles: _Styles) -> None:
    for curve in panel.curves:
        style = styles.of(curve.label, curve.variant)
        if curve.theory is not None:
            axes.plot(curve.x, curve.theory, **style | {"marker": ""})
            style["linestyle"] = ""
        if curve.simulated is not None:
            shown = curve.simulated > 0 if panel.log_y else np.isfinite(curve.simulated)
            axes.plot(curve.x[shown], curve.simulated[shown], **style)
    axes.set(xlabel=panel.x_label, ylabel=panel.y_label)
    axes.set(xscale="log" if panel.log_x else "linear", yscale="log" if panel.log_y else "linear")
    # Points without a counted error are not drawn, but their part of the axis is.
    every_x = np.concatenate([curve.x for curve in panel.curves])
    axes.update_datalim(np.c_[every_x, np.ones_like(every_x)], updatey=False)
    axes.autoscale_view()
    axes.set_title(panel.title, fontsize="medium")
    axes.grid(color="#e4e4e4")


def _draw_panels(canvas: "Canvas", panels: Sequence[Panel]) -> None:
    from matplotlib.lines import Line2D

    styles = _Styles([curve for panel in panels for curve in panel.curves])
    columns = 2 if len(panels) == 4 else min(len(panels), 3)
    rows, key = math.ceil(len(panels) / columns), styles.key()
    heights = [3.6 if rows == 1 else 2.7] * rows + [0.22 * math.ceil(len(key) / 4)]
    canvas.set_size_inches(11 if columns > 1 else 8.5, sum(heights) + 0.6)
    grid = canvas.add_gridspec(rows + 1, columns, height_ratios=heights)
    # Panels of one quantity share a scale, or a hundredth of a dB would fill one of them.
    first_of: dict[tuple[str, bool], Axes] = {}
    for index, panel in enumerate(panels):
        quantity = panel.y_label, panel.log_y
        axes = canvas.add_subplot(grid[divmod(index, columns)], sharey=first_of.get(quantity))
        first_of.setdefault(quantity, axes)
        _draw_panel(axes, panel, styles)
    footer = canvas.add_subplot(grid[rows, :])
    footer.set_axis_off()
    lines = [Line2D([], [], **style) for style in key.values()]
    footer.legend(lines, list(key), loc="center", ncol=4, frameon=False, handlelength=3.5)


def _draw_table(canvas: "Canvas", table: Table) -> None:
    canvas.set_size_inches(11, 0.8 + 0.3 * len(table.rows))
    axes = canvas.add_subplot()
    axes.set_axis_off()
    cells = [[str(cell) for cell in row] for row in table.rows]
    drawn = axes.table(cells, colLabels=table.header, cellLoc="left", bbox=(0, 0, 1, 1))
    drawn.auto_set_font_size(False)
    drawn.auto_set_column_width(range(len(table.header)))


def _palette() -> bytes:
    """The curves' colours, their blends with white, and greys."""
    from matplotlib.colors import to_rgb

    inks = 1 - np.array([to_rgb(colour) for colour in _COLOURS])
    tints = 1 - np.linspace(1, 0, _TINTS, endpoint=False)[:, None, None] * inks
    greys = np.repeat(np.linspace(0, 1, _GREYS), 3)
    return np.round(255 * np.r_[greys, tints.ravel()]).astype(np.uint8).tobytes()


def draw(title: str, content: Sequence[Panel] | Table, path: Path) -> None:
    """A PNG with a small palette, at a third of the size of one in full colour."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure as Canvas
    from PIL import Image

    canvas = Canvas(dpi=_DPI, layout="constrained")
    canvas.suptitle(title)
    if isinstance(content, Table):
        _draw_table(canvas, content)
    else:
        _draw_panels(canvas, content)
    renderer = FigureCanvasAgg(canvas)
    renderer.draw()
    picture = Image.fromarray(np.asarray(renderer.buffer_rgba())).convert("RGB")
    palette = Image.new("P", (1, 1))
    palette.putpalette(_palette())
    picture.quantize(palette=palette, dither=Image.Dither.NONE).save(path, optimize=True)
