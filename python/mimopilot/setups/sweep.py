"""The `sweep` section: dotted keys, each with a list of values."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from ..settings import SettingError, suggestion, under, values
from ..training import KINDS
from .keys import full_key

MAX_POINTS = 100_000


def _flattened(given: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, points in given.items():
        if isinstance(points, Mapping) and points:
            yield from _flattened(points, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}", points


def _check_key(name: str, key: str, known: Mapping[str, list[str]]) -> None:
    section, *inner = key.split(".")
    if section in ("sweep", "version"):
        raise SettingError(name, "cannot be swept; remove it")
    options = ["kind", *(option for design in KINDS.values() for option in design.docs())]
    levels = [known[section], list(dict.fromkeys(options)) if inner[:1] == ["training"] else [], []]
    for part, names in zip(inner, levels, strict=False):
        if part not in names:
            fix = suggestion(part, names) if names else f"leave out '.{part}'"
            raise SettingError(name, f"no such setting; {fix}")


def without_fixed(
    sweep: Mapping[str, tuple[Any, ...]], changes: Mapping[str, Any]
) -> dict[str, tuple[Any, ...]]:
    """The sweep less the keys that `changes` give one value. Both have full keys."""
    fixed = tuple(f"{key}." for key, _ in _flattened(changes))
    return {key: points for key, points in sweep.items() if not f"{key}.".startswith(fixed)}


def parse_sweep(
    given: Mapping[str, Any], known: Mapping[str, list[str]]
) -> dict[str, tuple[Any, ...]]:
    """Full keys with their values. Whether a value works depends on the point that it is in."""
    sweep: dict[str, tuple[Any, ...]] = {}
    for name, points in _flattened(given):
        key = full_key(name, known)
        _check_key(name, key, known)
        if key in sweep:
            raise SettingError(name, "is swept already; keep only one")
        if values.is_list(points) and len(points) > MAX_POINTS:
            raise SettingError(name, f"is past the limit of {MAX_POINTS:,} points; sweep fewer")
        with under(name):
            sweep[key] = values.many(lambda point: point, MAX_POINTS)(points)
    count = math.prod(len(points) for points in sweep.values())
    if count > MAX_POINTS:
        raise ValueError(
            f"{count:,} points are past the limit of {MAX_POINTS:,}; sweep fewer values"
        )
    return sweep
