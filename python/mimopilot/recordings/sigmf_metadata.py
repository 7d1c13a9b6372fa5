"""Reads SigMF metadata without its annotations, of which hours of frames make gigabytes."""

import codecs
import json
from collections.abc import Iterator
from typing import IO, Any

from ..link.link import MAX_RX_ANTENNAS
from ..settings.text_file import encoding_of

_MAX_VALUE_CHARACTERS = 1 << 26


class _JsonStream:
    def __init__(self, file: IO[bytes]) -> None:
        head = file.read(1 << 16)
        self._file = file
        self._decoder = codecs.getincrementaldecoder(encoding_of(head))(errors="replace")
        self._text = self._decoder.decode(head)
        self._at = 0
        self._json = json.JSONDecoder()

    def _read_more(self) -> bool:
        self._text, self._at = self._text[self._at :], 0
        if len(self._text) > _MAX_VALUE_CHARACTERS:
            return False
        data = self._file.read(max(1 << 16, len(self._text)))
        self._text += self._decoder.decode(data)
        return bool(data)

    def peek(self) -> str:
        while True:
            while self._at < len(self._text):
                if not self._text[self._at].isspace():
                    return self._text[self._at]
                self._at += 1
            if not self._read_more():
                raise ValueError("it ends early")

    def expect(self, character: str) -> None:
        if self.peek() != character:
            raise ValueError(f"{character!r} expected at {self._text[self._at :][:20]!r}")
        self._at += 1

    def value(self) -> Any:
        self.peek()
        while True:
            try:
                value, self._at = self._json.raw_decode(self._text, self._at)
                return value
            except RecursionError:
                raise ValueError("it is nested too deeply") from None
            except json.JSONDecodeError as error:
                if not self._read_more():
                    raise ValueError(error.msg) from None

    def items(self, brackets: str) -> Iterator[None]:
        """Stops before each item of a list or an object, for the caller to read it."""
        self.expect(brackets[0])
        if self.peek() != brackets[1]:
            yield
            while self.peek() == ",":
                self.expect(",")
                yield
        self.expect(brackets[1])


def _top_level(file: IO[bytes], wanted: set[str]) -> dict[str, Any]:
    """Reads no further than the last wanted key."""
    stream = _JsonStream(file)
    found = {}
    try:
        for _ in stream.items("{}"):
            key = str(stream.value())
            stream.expect(":")
            if key == "annotations" and stream.peek() == "[":
                for _ in stream.items("[]"):
                    stream.value()
            else:
                found[key] = stream.value()
            if wanted <= found.keys():
                break
    except ValueError as error:
        raise ValueError(f"its metadata is not valid JSON ({error}); copy it again") from None
    return found


def read_collection(file: IO[bytes]) -> list[str]:
    """The names of a collection's recordings, which are objects or, in SigMF 1.0, pairs."""
    try:
        streams = _top_level(file, {"collection"})["collection"]["core:streams"]
        names = [each[0 if isinstance(each, list) else "name"] for each in streams]
    except (LookupError, TypeError):
        names = []
    if not 0 < len(names) <= MAX_RX_ANTENNAS or not all(isinstance(name, str) for name in names):
        raise ValueError(
            f"its collection's core:streams must name 1 to {MAX_RX_ANTENNAS} recordings"
        )
    return names


def read_metadata(file: IO[bytes]) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """The global object and the captures."""
    found = _top_level(file, {"global", "captures"})
    fields, captures = found.get("global"), found.get("captures") or []
    # MATLAB's jsonencode writes a list of one without its brackets.
    captures = [captures] if isinstance(captures, dict) else captures
    if not isinstance(fields, dict):
        raise ValueError("its metadata has no 'global' object; is it SigMF?")
    if not isinstance(captures, list) or not all(isinstance(each, dict) for each in captures):
        raise ValueError("its 'captures' are not a list of objects; correct the metadata")
    return fields, captures
