"""What a paper's text states, held against a number of ours."""

import math

import attrs


@attrs.frozen
class Range:
    low: float = -math.inf
    high: float = math.inf

    def __contains__(self, value: float) -> bool:
        return self.low <= value <= self.high

    def __str__(self) -> str:
        if self.low == self.high:
            return f"{self.low:g}"
        if self.low == -math.inf:
            return f"≤ {self.high:g}"
        return f"≥ {self.low:g}" if self.high == math.inf else f"{self.low:g} to {self.high:g}"


def near(value: float, tolerance: float = 0) -> Range:
    return Range(value - tolerance, value + tolerance)


def at_least(low: float) -> Range:
    return Range(low=low)


def at_most(high: float) -> Range:
    return Range(high=high)


# The papers often give words in place of numbers. One reading, in dB, serves for all of them.
NEGLIGIBLE = near(0, 0.5)
SIGNIFICANT = at_least(1)
POSITIVE = at_least(0.01)


@attrs.frozen
class Claim:
    stated: str
    """What the text says, in our words."""
    quantity: str
    """What we measure to check it."""
    ours: float = attrs.field(converter=float)
    accepted: Range
    """Follows from the paper's words and the simulation's scatter, never from `ours`."""
    unit: str = "dB"
    difference: str = ""
    """Why we disagree. Only a claim that we do not bear out has one."""

    @property
    def agrees(self) -> bool:
        return self.ours in self.accepted

    @property
    def verdict(self) -> str:
        if self.agrees:
            return "agrees"
        return "differs" if self.difference else "differs, unexplained"

    @property
    def shown(self) -> str:
        """`ours`, with as many digits as mean something."""
        if not math.isfinite(self.ours):
            return "not reached"
        if self.unit == "dB":
            return f"{round(self.ours, 2) + 0:.2f} dB"
        digits = ".0f" if self.ours.is_integer() else ".3g" if self.unit else ".4g"
        return f"{self.ours:{digits}} {self.unit}".strip()
