"""A setup file's settings, and the line that each came from."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import attrs

from ..link.link import MAX_SETUP_MEGABYTES
from ..settings import SettingError, shown
from ..settings.text_file import FilePath, read_text
from .document import Document, DocumentError
from .keys import full_key
from .named_files import anchored


@attrs.frozen
class Source:
    """Where settings came from: a file, or by default none."""

    path: str = ""
    lines: Mapping[str, int] = attrs.Factory(dict)

    @contextmanager
    def locating(
        self, changed: Collection[str] = (), swept: Collection[str] = ()
    ) -> Iterator[None]:
        """Add file and line to a SettingError, unless the value came from elsewhere."""
        try:
            yield
        except SettingError as error:
            causes = [key for key in changed if f"{error.key}.".startswith(f"{key}.")]
            if not self.path or (causes and causes[-1] not in swept):
                raise
            line = self._sweep_line(causes[-1]) if causes else self._line(error.key)
            place = f"{self.path}, line {line}" if line else self.path
            raise SettingError(error.key, error.problem, place) from None

    def _line(self, key: str) -> int | None:
        while key and key not in self.lines:
            key = key.rpartition(".")[0]
        return self.lines.get(key)

    def _sweep_line(self, key: str) -> int | None:
        return self.lines.get(f"sweep.{key}") or self._line(f"sweep.{key.partition('.')[2]}")


def read_setup_file(
    path: FilePath, known: Mapping[str, list[str]]
) -> tuple[dict[str, Any], Source]:
    try:
        document = Document(read_text(path, MAX_SETUP_MEGABYTES))
    except DocumentError as error:
        raise ValueError(f"{path}, line {error.line}: {error}") from None
    if not isinstance(document.data, dict):
        found = "is empty" if document.data is None else f"holds {shown(document.data)}"
        raise ValueError(f"{path} {found}; a setup file has lines such as 'preset: 2x2'")
    source = Source(str(path), document.lines)
    with source.locating():
        for key in document.data:
            if key not in known:
                section, _, inner = full_key(key, known).partition(".")
                raise SettingError(key, f"is out of place; indent {inner!r} under '{section}:'")
    return anchored(document.data, Path(path).expanduser().parent), source
