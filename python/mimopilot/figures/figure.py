"""What a paper's figure is made of. Nothing here knows how it is drawn or stored."""

from collections.abc import Callable, Sequence
from typing import Any

import attrs
import numpy as np

from ..arrays import FloatArray
from .claims import Claim


def _floats(given: Any) -> FloatArray:
    return np.asarray(given, float)


def _optional(given: Any) -> Any:
    return None if given is None else _floats(given)


@attrs.frozen(eq=False)
class Curve:
    """Values over `x`, with NaN where there is none. Theory is a line, and simulation marks."""

    label: str
    """Curves of one label share a colour."""
    x: FloatArray = attrs.field(converter=_floats)
    variant: str = ""
    """Curves of one variant share their dashes and marks."""
    theory: FloatArray = attrs.field(default=None, converter=_optional)
    simulated: FloatArray = attrs.field(default=None, converter=_optional)
    standard_error: FloatArray = attrs.field(default=None, converter=_optional)
    """Of `simulated`, in its unit."""


@attrs.frozen
class Panel:
    title: str
    x_label: str
    y_label: str
    curves: Sequence[Curve]
    log_x: bool = False
    log_y: bool = False


@attrs.frozen
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[object]]


@attrs.frozen
class Outcome:
    content: Sequence[Panel] | Table
    claims: Sequence[Claim]


@attrs.frozen
class Figure:
    name: str
    """The paper's name and the figure's number, as in `chi-2` and `chi-table3`."""
    caption: str
    compute: Callable[[bool], Outcome]
    """Takes `quick`, and gives the same outcome every time."""
    method: str = ""
    """What a reader must know of how it is made, beyond the paper's `method`."""


@attrs.frozen(kw_only=True)
class Paper:
    name: str
    citation: str
    method: str
    """The setting of its figures, with what we chose where the text is silent."""
    figures: Sequence[Figure]
    diagrams: dict[str, str] = attrs.Factory(dict)
    """The figures that hold no result, by name, and what each shows."""
