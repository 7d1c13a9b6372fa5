"""Dotted keys: their full names, and changing nested settings by them."""

from collections.abc import Mapping
from typing import Any

from ..link.presets import overlaid
from ..settings import SettingError, suggestion
from .document import normal_key


def full_key(key: str, known: Mapping[str, list[str]]) -> str:
    """`key` with its section in front. `known` lists the keys under each top-level key."""
    key = ".".join(normal_key(part) for part in key.split("."))
    head = key.split(".")[0]
    if head in known:
        return key
    sections = [section for section, names in known.items() if head in names]
    if len(sections) == 1:
        return f"{sections[0]}.{key}"
    if sections:
        raise SettingError(
            key, "is ambiguous; write " + " or ".join(f"{s}.{key}" for s in sections)
        )
    inner = [name for names in known.values() for name in names]
    raise SettingError(key, f"no such setting; {suggestion(head, known, inner)}")


def with_change(given: Mapping[str, Any], key: str, value: Any) -> dict[str, Any]:
    """A copy of nested settings with the value at a full key. A section adds to the old one."""
    head, _, rest = key.partition(".")
    old = given.get(head)
    if rest:
        for name in reversed(rest.split(".")):
            value = {name: value}
    if head == "link" and isinstance(old, Mapping) and isinstance(value, Mapping):
        if isinstance(old.get("training"), str):
            old = {**old, "training": {"kind": old["training"]}}
        return {**given, head: overlaid(old, value)}
    return {**given, head: value if head == "sweep" else _merged(old, value)}


def _merged(old: Any, new: Any) -> Any:
    if not (isinstance(old, Mapping) and isinstance(new, Mapping)):
        return new
    return {**old, **{key: _merged(old.get(key), value) for key, value in new.items()}}
