"""A setup file's settings, and the line that each came from."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from ..settings import SettingError, shown
from ..settings.text_file import FilePath, read_text
from .document import Document, DocumentError
from .keys import full_key

MAX_MEGABYTES = 1


class Source:
    """A parsed setup file; without a path, an empty one."""

    def __init__(self, path: FilePath | None) -> None:
        self._path = path
        try:
            document = Document("{}" if path is None else read_text(path, MAX_MEGABYTES))
        except DocumentError as error:
            raise ValueError(f"{path}, line {error.line}: {error}") from None
        if not isinstance(document.data, dict):
            found = "is empty" if document.data is None else f"holds {shown(document.data)}"
            raise ValueError(f"{path} {found}; a setup file has lines such as 'preset: 2x2'")
        self._data, self._lines = document.data, document.lines

    def settings(self, known: Mapping[str, list[str]]) -> dict[str, Any]:
        for key in self._data:
            if key not in known:
                section, _, inner = full_key(key, known).partition(".")
                raise SettingError(key, f"is out of place; indent {inner!r} under '{section}:'")
        return self._data

    @contextmanager
    def locating(self, changed: Collection[str]) -> Iterator[None]:
        """Add the file and line to a SettingError, unless its key was changed since."""
        try:
            yield
        except SettingError as error:
            overridden = any(f"{error.key}.".startswith(f"{key}.") for key in changed)
            if self._path is None or overridden:
                raise
            key = error.key
            while key and key not in self._lines:
                key = key.rpartition(".")[0]
            place = f"{self._path}, line {self._lines[key]}" if key else str(self._path)
            raise SettingError(error.key, error.problem, place) from None
