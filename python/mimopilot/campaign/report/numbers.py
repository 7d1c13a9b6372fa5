"""Values as people read them."""

from pathlib import PurePath
from typing import Any


def short(value: Any) -> str:
    """A measured figure, to four digits."""
    return "" if value is None else f"{value:.4g}" if isinstance(value, float) else str(value)


def label(value: Any) -> str:
    """A swept value in full, but a file by its name alone."""
    if isinstance(value, float):
        exponent = 9 if value >= 1e9 else 6
        is_large = 1e6 <= value < 1e13
        return f"{value / 10**exponent:.10g}e{exponent}" if is_large else f"{value:.10g}"
    return PurePath(value).name if isinstance(value, str) and value.startswith("/") else str(value)
