"""A sweep of any shape on plots: one key along the axis, the others in curves and panels."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np

from ..results import Results
from .numbers import label

T = TypeVar("T")

MOST_CURVES, MOST_PANELS = 8, 6
_LONGEST_NAME = 44


def evenly(items: Sequence[T], most: int) -> list[T]:
    """At most so many, with the first and the last."""
    if len(items) <= most:
        return list(items)
    return [items[round(place)] for place in np.linspace(0, len(items) - 1, most)]


def clipped(text: str, most: int = _LONGEST_NAME) -> str:
    text = "".join(character if character.isprintable() else " " for character in text)
    return text if len(text) <= most else f"{text[: most // 2]}…{text[-(most // 2 - 1) :]}"


def _is_numeric(values: Sequence[Any]) -> bool:
    return all(isinstance(value, int | float) and math.isfinite(value) for value in values)


class Layout:
    """`panels` maps a title to its curves, and each of those a name to rows in the axis' order."""

    def __init__(self, results: Results) -> None:
        self._columns = results.columns
        self.rows = [row for row, state in enumerate(results.columns["status"]) if state == "ok"]
        keys = {**results.sweep, "repeat": sorted(set(results.columns["repeat"]))}
        self._values = {key: list(dict.fromkeys(values)) for key, values in keys.items()}
        self._varied = [key for key, values in self._values.items() if len(values) > 1]
        self.axis = max(self._varied, key=self._merit, default=next(iter(results.sweep), None))
        values: list[Any] = self._values[self.axis] if self.axis else [""]
        self.ticks = None if _is_numeric(values) else [clipped(label(v), 30) for v in values]
        """Names of the positions 0, 1, … on an axis that is not numeric."""
        place = {value: i if self.ticks else value for i, value in enumerate(values)}
        cells = results.columns[self.axis] if self.axis else [""] * len(results)
        self.positions = np.array([place[cell] for cell in cells], float)
        drawn = self.positions[self.rows].tolist() or [0]
        self.is_logarithmic = not self.ticks and 0 < 100 * min(drawn) <= max(drawn)
        self.panels = self._grouped()
        self.shown = sum(len(rows) for curves in self.panels.values() for rows in curves.values())

    def name(self, row: int, keys: Sequence[str] | None = None) -> str:
        """A row's values of some keys, by default of all that vary."""
        return ", ".join(
            f"{key.rpartition('.')[2]}={clipped(label(self._columns[key][row]))}"
            for key in (self._varied if keys is None else keys)
        )

    def _merit(self, key: str) -> tuple[bool, bool, int, bool]:
        values = {self._columns[key][row] for row in self.rows}
        is_numeric = _is_numeric(self._values[key])
        is_snr = key == "channel.snr_db" and len(values) > 2
        return is_numeric and is_snr, is_numeric and len(values) > 2, len(values), is_numeric

    def _grouped(self) -> dict[str, dict[str, list[int]]]:
        others = sorted(set(self._varied) - {self.axis}, key=self._varied.index)
        of_curves = others[:1]
        for key in others[1:]:
            if math.prod(len(self._values[k]) for k in [*of_curves, key]) <= MOST_CURVES:
                of_curves.append(key)
        of_panels = [key for key in others if key not in of_curves]
        groups: dict[tuple[Any, ...], dict[tuple[Any, ...], list[int]]]
        groups = defaultdict(lambda: defaultdict(list))
        for row in self.rows:
            panel, curve = (
                tuple(self._columns[k][row] for k in ks) for ks in (of_panels, of_curves)
            )
            groups[panel][curve].append(row)
        curves = evenly(
            list(dict.fromkeys(c for panel in groups.values() for c in panel)), MOST_CURVES
        )
        panels: dict[str, dict[str, list[int]]] = {}
        for group in evenly(list(groups.values()), MOST_PANELS):
            for rows in (group[curve] for curve in curves if curve in group):
                in_order = sorted(rows, key=self.positions.__getitem__)
                title, name = self.name(rows[0], of_panels), self.name(rows[0], of_curves)
                panels.setdefault(title, {})[name] = in_order
        return panels
