"""Settings typed on a command line, as `dotted.key=value`."""

from collections.abc import Iterable
from typing import Any

from ..settings import shown, under
from .document import Document, normal_key


def _value(key: str, text: str) -> Any:
    """Only a list, a section or quoted text is YAML throughout; a path may hold # or a colon."""
    is_plain = not text.startswith(("[", "{", "'", '"'))
    if is_plain and not text.replace(".", "").replace("-", "").replace("+", "").isalnum():
        return text
    return Document(text, key).data


def parse_assignments(assignments: Iterable[str]) -> dict[str, Any]:
    """Changes for `Setup.load`. Of two values for one key, the later holds."""
    changes = {}
    for assignment in assignments:
        name, equals, text = assignment.partition("=")
        key = normal_key(name)
        if not (key and equals):
            raise ValueError(f"{shown(assignment)} is not KEY=VALUE, as in link.modulation=16qam")
        with under(key):
            changes[key] = _value(key, text.strip())
    return changes
