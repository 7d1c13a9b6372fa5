"""A figure's picture and its numbers, as files."""

import csv
import math
from collections.abc import Iterator, Sequence
from pathlib import Path

from .drawing import draw
from .figure import Figure, Outcome, Panel, Table

_VALUES = ("theory", "simulated", "standard_error")


def _points(panels: Sequence[Panel]) -> Iterator[list[object]]:
    for panel in panels:
        for curve in panel.curves:
            names = [panel.title, curve.label, curve.variant, panel.x_label, panel.y_label]
            columns = [getattr(curve, key) for key in _VALUES]
            for index, x in enumerate(curve.x):
                numbers = [x, *(math.nan if each is None else each[index] for each in columns)]
                yield [*names, *(f"{each:.6g}" if math.isfinite(each) else "" for each in numbers)]


def _as_table(content: Sequence[Panel] | Table) -> Table:
    if isinstance(content, Table):
        return content
    header = ["panel", "curve", "variant", "x_label", "y_label", "x", *_VALUES]
    return Table(header, list(_points(content)))


def save(figure: Figure, outcome: Outcome, folder: Path) -> dict[str, Path]:
    """Write NAME.png and NAME.csv, and return their paths by ending."""
    paths = {ending: folder / f"{figure.name}.{ending}" for ending in ("png", "csv")}
    table = _as_table(outcome.content)
    with paths["csv"].open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([table.header, *table.rows])
    draw(f"{figure.name}: {figure.caption}", outcome.content, paths["png"])
    return paths
