"""Parsers of single values. Each returns the clean value or raises ValueError with the fix."""

import math
import numbers
import re
import unicodedata
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from ..arrays import ComplexArray
from .errors import shown, suggestion

T = TypeVar("T")
Parser = Callable[[Any], T]

MAX_ARRAY_VALUES = 1 << 22
_MAX_INTEGER = 1 << 53

_PREFIXES = {"": 1.0, "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9, "g": 1e9}
_QUANTITY = re.compile(r"([-+]?(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|inf))\s*(.*)", re.IGNORECASE)
_UNIT_SPELLINGS = {
    "Hz": ("hz", "samples/s", "sa/s", "s/s", "sps"),
    "dB": ("dbc", "db"),
    "deg": ("degrees", "degree", "deg", "°"),
    "s": ("seconds", "second", "sec", "s"),
}
_SECONDS = {"": 1.0, "m": 1e-3, "u": 1e-6, "µ": 1e-6, "μ": 1e-6, "n": 1e-9}
_SECONDS |= {"min": 60, "minute": 60, "h": 3600, "hr": 3600, "hour": 3600}
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}([,.' ])\d{3}(\1\d{3})*(?!\d)")
POINT_OR_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.000")
"""A whole number whichever way its point is read."""


class UnitError(ValueError):
    """A number in a unit that its setting does not take."""


def _with_point(text: str) -> str:
    """Without thousands separators, and with a point for a decimal comma."""
    if groups := _THOUSANDS.match(text):
        digits, rest = groups[0].replace(groups[1], ""), text[groups.end() :]
        if groups[2] or groups[1] in "' " or (groups[1] + rest[:1]) in (",.", ".,"):
            text = digits + rest
        elif groups[1] == ",":
            raise ValueError(
                f"in {shown(text)} the comma could mark decimals or thousands; "
                f"write {groups[0].replace(',', '.')} or {digits}"
            )
    return re.sub(r"^([-+]?\d+),(?=\d)", r"\1.", text)


def _quantity(text: str, unit: str) -> float:
    clean = re.sub("[−–]", "-", text.strip()).replace("_", "")
    match = _QUANTITY.fullmatch(_with_point(clean)) if len(clean) < 500 else None
    prefixes = _SECONDS if unit == "s" else _PREFIXES
    if match:
        digits, suffix = match.groups()
        if (unit, suffix) == ("s", "m"):
            raise ValueError(f"{shown(text)} could be {digits} ms or {digits} min; write which")
        for spelling in (*_UNIT_SPELLINGS.get(unit, (unit.lower(),)), ""):
            if not suffix.lower().endswith(spelling):
                continue
            prefix = suffix[: len(suffix) - len(spelling)].strip()
            # Nobody tunes a radio in millihertz: "mhz" is MHz typed in lower case.
            prefix = "M" if prefix == "m" and spelling and unit == "Hz" else prefix
            if prefix in prefixes and not (prefix and unit == "dB"):
                return float(f"{float(digits) * prefixes[prefix]:.15g}" if prefix else digits)
        if suffix.isalpha():
            wanted = f"in {unit}" if unit else "without a unit"
            raise UnitError(f"{shown(text)} is not a number {wanted}")
    hint = "; write decimals with a point and no thousands separator" if "," in text else ""
    raise ValueError(f"{shown(text)} is not a number{f' in {unit}' if unit else ''}{hint}")


def number(low: float = -math.inf, high: float = math.inf, unit: str = "") -> Parser[float]:
    """A finite number within limits. Text may have a k, M or G prefix and the unit."""

    def parse(value: Any) -> float:
        if isinstance(value, str):
            value = _quantity(value, unit)
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise ValueError(f"{shown(value)} is not a number")
        too_long = isinstance(value, int) and value.bit_length() > 1000
        result = math.inf if too_long else float(value)
        if not math.isfinite(result):
            raise ValueError("must be a finite number")
        if not low <= result <= high:
            side, limit = ("lower", low) if result < low else ("upper", high)
            allowed = f"{low:.10g} to {high:.10g} {unit}".strip()
            if result < low and high >= _MAX_INTEGER:
                allowed = f"{low:.10g} {unit}".strip() + " or more"
            raise ValueError(
                f"{result:.10g} is past the {side} limit of {limit:.10g}; use {allowed}"
            )
        return result

    return parse


def integer(low: float = 0, high: float = _MAX_INTEGER) -> Parser[int]:
    """A whole number within limits."""

    def parse(value: Any) -> int:
        if isinstance(value, str) and POINT_OR_THOUSANDS.fullmatch(value):
            raise ValueError(
                f"in {shown(value)} the point could mark decimals or thousands; "
                f"write {value[:-4]} or {value.replace('.', '')}"
            )
        result = number(low, high)(value)
        if not result.is_integer():
            raise ValueError(f"{result:g} is not a whole number")
        return int(result)

    return parse


def size(low: int, high: int) -> Parser[int]:
    """A whole number of which people say 2K and mean 2,048."""

    def parse(value: Any) -> int:
        if isinstance(value, str) and (kilo := re.fullmatch(r"\s*(\d{1,6}) ?[kK]\s*", value)):
            count = int(kilo[1])
            raise ValueError(
                f"{shown(value)} could be {1000 * count} or {1024 * count}; write which"
            )
        return integer(low, high)(value)

    return parse


def boolean(value: Any) -> bool:
    spelling = str(value).strip().lower() if np.isscalar(value) else ""
    if spelling in ("true", "yes", "on", "1"):
        return True
    if spelling in ("false", "no", "off", "0"):
        return False
    raise ValueError(f"{shown(value)} is neither true nor false")


def text(value: Any) -> str:
    if not isinstance(value, str | int | float):
        raise ValueError(f"{shown(value)} is not text; put it in quotes")
    return str(value)


def choice(*names: str, aliases: dict[str, str] | None = None) -> Parser[str]:
    """One of `names`, whatever its case, spaces and punctuation."""

    def bare(name: object) -> str:
        # Word processors turn 1/2 into ½.
        spelt = unicodedata.normalize("NFKC", str(name)).lower().replace("⁄", "/")
        return re.sub(r"[\s_‘’“”–-]|(?<=[a-z])/", "", spelt).replace(",", ".")

    spellings = {bare(name): name for name in names}
    spellings |= {bare(alias): name for alias, name in (aliases or {}).items()}

    def parse(value: Any) -> str:
        spelling = bare(value) if value is None or np.isscalar(value) else ""
        if spelling not in spellings:
            raise ValueError(f"{shown(value)} is unknown; {suggestion(spelling, names)}")
        return spellings[spelling]

    return parse


def optional(parse: Parser[T]) -> Parser[T | None]:
    return lambda value: None if value is None else parse(value)


def is_list(value: Any) -> bool:
    return isinstance(value, list | tuple | range) or (
        isinstance(value, np.ndarray) and value.ndim > 0
    )


def many(parse: Parser[T], most: int = 1 << 16) -> Parser[tuple[T, ...]]:
    """A list of values."""

    def parse_all(value: Any) -> tuple[T, ...]:
        if not is_list(value):
            raise ValueError(f"{shown(value)} is not a list; write it in [brackets]")
        if not 0 < len(value) <= most:
            raise ValueError(f"the list has {len(value)} values; give 1 to {most}")
        return tuple(parse(item) for item in value)

    return parse_all


def one_or_many(parse: Parser[T], most: int = 1 << 16) -> Parser[T | tuple[T, ...]]:
    """A value, or a list of them."""

    def parse_either(value: Any) -> T | tuple[T, ...]:
        if isinstance(value, str) and re.match(r"[-+]?[\d.]+ ?, ?[-+.\d]", value):
            raise ValueError(
                f"in {shown(value)} the comma could be a decimal comma or part two values; "
                "write decimals with a point, and a list in [brackets]"
            )
        return many(parse, most)(value) if is_list(value) else parse(value)

    return parse_either


def complex_number(value: Any) -> complex:
    """A number, or text such as 1-2j or 1 - 2i."""
    try:
        if isinstance(value, str):
            value = re.sub(r"\s", "", value).lower().replace("−", "-").replace("i", "j")
            value = re.sub(r"\*?j\*?", "j", value.replace(",", "."))
            value = re.sub(r"(^|[-+])j([\d.]+(e[-+]?\d+)?)$", r"\1\2j", value)
        return complex(value)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{shown(value)} is not a complex number such as 0.5-1j") from None


def complex_array(value: Any) -> ComplexArray:
    """A read-only array of finite complex numbers, from an array or nested lists."""
    budget = MAX_ARRAY_VALUES

    def convert(item: Any, depth: int) -> Any:
        nonlocal budget
        budget -= 1
        if budget < 0 or depth > 4:
            raise ValueError(f"is past the limit of {MAX_ARRAY_VALUES} values in 4 dimensions")
        if is_list(item):
            return [convert(inner, depth + 1) for inner in item]
        return complex_number(item)

    is_numeric = isinstance(value, np.ndarray) and value.dtype.kind in "iufc"
    rows = value if is_numeric else convert(value, 0)
    try:
        array = np.array(rows, dtype=complex)
    except (TypeError, ValueError):
        raise ValueError("its rows differ in length; make them equal") from None
    if array.ndim == 0 or array.size == 0:
        raise ValueError(f"{shown(value)} is not a list of numbers")
    if not np.isfinite(array).all():
        raise ValueError("holds NaN or infinity; give finite numbers")
    array.flags.writeable = False
    return array
