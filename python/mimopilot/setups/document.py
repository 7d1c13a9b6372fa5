"""YAML as plain data, with the line of each key.

The data is built from the parser's events and no tag is obeyed, so no file can run code. A scalar
that is not plainly a number, true, false or null stays text for its key's parser: YAML 1.1 would
read `no` as false, `010` as 8 and `1:30` as 90.
"""

import json
import math
import re
from typing import Any

import yaml

from ..settings import shown
from ..settings.values import POINT_OR_THOUSANDS

MAX_DEPTH = 10
MAX_KEY_LEN = 100
MAX_VALUES = 600_000
"""With aliases expanded; more than a file within the size limit can spell out."""

_TEXT_KEYS = ("name", "notes")
_CONSTANTS: dict[str, Any] = {"true": True, "false": False, "null": None, "~": None, "": None}
_CONSTANTS |= {".inf": math.inf, "-.inf": -math.inf}
_INTEGER = re.compile(r"[-+]?(0|[1-9][0-9]{0,30})")
_FLOAT = re.compile(r"[-+]?(([0-9]+\.[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?|[0-9]+[eE][-+]?[0-9]+)")
_STANDARD_TAG = re.compile(r"tag:yaml.org,2002:(str|int|float|bool|null|seq|map)")
_COMMA_NUMBER = re.compile(r"[-+]?\d+,\d+(e[-+]?\d+)?( ?[^\d\s,.][^\d,.]*)?", re.I)
_NO_LIST_COMMA = re.compile(r"(?<![\w.])\d+,0\d|(?<![\w.,])\d+,\d+ [^\W\d]")
"""As in 1,000 and 2,4 GHz."""
_SPACED_NUMBERS = re.compile(r"[-+.\de]+([\s;]+[-+.\de]+)+", re.I)
_SURROGATE_PAIR = re.compile(r"(?<!\\)\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2}", re.I)


class DocumentError(ValueError):
    def __init__(self, line: int, problem: str) -> None:
        super().__init__(problem)
        self.line = line


def normal_key(key: object) -> str:
    """A key whatever its case, and with hyphens or spaces for underscores."""
    return re.sub(r"[\s-]+", "_", str(key).strip().lower())


def _scalar(event: Any, key: str) -> Any:
    text = event.value
    if event.style or key in _TEXT_KEYS or str(event.tag).endswith(":str"):
        return text
    if _INTEGER.fullmatch(text):
        return int(text)
    if len(text) < 100 and _FLOAT.fullmatch(text) and not POINT_OR_THOUSANDS.fullmatch(text):
        return float(text)
    return _CONSTANTS.get(text.lower(), text)


def _doubt(source: str) -> str | None:
    """Why a list of numbers in brackets may not mean what YAML makes of it."""
    inner = source[1:-1].strip().removesuffix(",")
    if not source.startswith("[") or re.search(r"[\[{'\"]", inner):
        return None
    if _SPACED_NUMBERS.fullmatch(inner):
        return "only commas part values; write one after each, and no space inside a number"
    pieces = re.split(r",\s+", inner)
    tight = [piece for piece in pieces if "," in piece]
    is_mixed = len(pieces) > 1 and tight and all(map(_COMMA_NUMBER.fullmatch, tight))
    if is_mixed or _NO_LIST_COMMA.search(inner):
        return (
            "a comma could be a decimal comma or part two values; write decimals with a point, "
            "no thousands separator, and a space after each comma"
        )
    return None


class Document:
    """`data` is the text's content, and `lines` the line of each dotted key."""

    def __init__(self, text: str, key: str = "") -> None:
        self.lines: dict[str, int] = {}
        self._key = key
        # JSON escapes an emoji in two halves, which YAML does not take.
        text = _SURROGATE_PAIR.sub(lambda pair: json.loads(f'"{pair[0]}"'), text)
        self._text = re.sub(r"(?m)^[ \t]+", lambda indent: indent[0].expandtabs(8), text)
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._values = 0
        self._events = yaml.parse(self._text, getattr(yaml, "CBaseLoader", yaml.BaseLoader))
        try:
            self.data = self._only_document(key)
        except yaml.MarkedYAMLError as error:
            mark = error.problem_mark
            opened = error.context_mark and "block" not in str(error.context)
            mark = error.context_mark if opened else mark
            fix = (
                "indent with spaces, not tabs"
                if re.search(r"(?m)^ *\t", text) and re.search(r"(?m)^ +\S", text)
                else "check the indentation, brackets and quotes, that a space follows each key's "
                "colon, and that remarks start with #"
            )
            line = mark.line + 1 if mark else 1
            raise DocumentError(line, f"not valid YAML ({error.problem}); {fix}") from None
        except yaml.YAMLError:
            raise DocumentError(1, "holds control characters; save it as UTF-8 text") from None

    def _only_document(self, key: str) -> Any:
        data = None
        for event in self._events:
            if isinstance(event, yaml.NodeEvent):
                value = self._node(event, key, 0)
                if value is not None and data is not None:
                    raise _error(event, "a second document starts here; keep one to a file")
                data = data if value is None else value
        return data

    def _node(self, event: Any, key: str, depth: int) -> Any:
        if depth > MAX_DEPTH:
            raise _error(event, f"nested past the limit of {MAX_DEPTH} levels; flatten it")
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise _error(event, f"the alias *{event.anchor} needs a whole anchor before it")
            value, size = self._anchors[event.anchor]
            self._count(event, size)
            return value
        if event.tag and not _STANDARD_TAG.fullmatch(event.tag):
            raise _error(event, f"the tag {event.tag[:80]} is not allowed; write plain values")
        before = self._values
        self._count(event, 1 + len(getattr(event, "value", "")) // 8)
        if isinstance(event, yaml.ScalarEvent):
            value = _scalar(event, key)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self._list(event, key, depth)
        else:
            value = self._mapping(key, depth)
        if event.anchor:
            self._anchors[event.anchor] = (value, self._values - before)
        return value

    def _count(self, event: Any, values: int) -> None:
        self._values += values
        if self._values > MAX_VALUES:
            raise _error(event, f"aliases expand past the limit of {MAX_VALUES} values; use fewer")

    def _list(self, start: Any, key: str, depth: int) -> list[Any]:
        items: list[Any] = []
        while not isinstance(event := next(self._events), yaml.SequenceEndEvent):
            items.append(self._node(event, f"{key}.{len(items)}", depth + 1))
        end: Any = event.end_mark
        source = self._text[start.start_mark.index : end.index]
        if doubt := _doubt(source):
            named = "" if key == self._key else f"{key}: "
            raise _error(start, f"{named}in {shown(source)} {doubt}")
        return items

    def _mapping(self, parent: str, depth: int) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent) or len(event.value) > MAX_KEY_LEN:
                raise _error(event, "a key must be a short name, such as fft_len")
            name = normal_key(event.value)
            key = f"{parent}.{name}" if parent else name
            if name in own:
                raise _error(event, f"{key}: repeated from line {self.lines[key]}; keep only one")
            self.lines[key] = _line(event)
            value = self._node(next(self._events), key, depth + 1)
            if name != "<<":
                own[name] = value
                continue
            for section in value if isinstance(value, list) else [value]:
                if not isinstance(section, dict):
                    raise _error(event, "<< takes a section of key: value pairs")
                merged = section | merged
        return merged | own


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1


def _error(event: Any, problem: str) -> DocumentError:
    return DocumentError(_line(event), problem)
