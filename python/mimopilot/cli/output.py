"""Standard output has a command's result and nothing else; the rest goes to standard error."""

import json
import math
import os
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

import attrs
import click

from ..settings import plain


@attrs.frozen
class Result:
    """What a command returns: `data` is printed with --json, and `text` without.

    An iterator among the values of `data` is written as a list, one item at a time.
    """

    data: Mapping[str, Any]
    text: str
    status: int = 0


class Spool:
    """Records for --json, which wait on the disk: hours of them would not fit in memory."""

    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile("w+")  # noqa: SIM115

    def add(self, record: Any) -> None:
        print(json.dumps(record), file=self._file)

    def read(self) -> Iterator[Any]:
        with self._file:
            self._file.seek(0)
            yield from map(json.loads, self._file)


def keep_stdout_from_libraries() -> None:
    """GNU Radio and UHD log to descriptor 1. Make that standard error, and move `sys.stdout`."""
    if sys.stdout is None:
        sys.stdout = open(os.devnull, "w")  # noqa: PTH123, SIM115
        return
    sys.stdout = os.fdopen(os.dup(1), "w", encoding=sys.stdout.encoding, errors="replace")
    os.dup2(2, 1)


def tell(message: object) -> None:
    """A closed terminal must not cost a command its result."""
    with suppress(OSError):
        click.echo(f"mimopilot: {message}", err=True)


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _json(value: Any) -> str:
    return json.dumps(_finite(plain(value)), allow_nan=False, default=os.fspath)


def write_json(data: Mapping[str, Any]) -> None:
    """One strict JSON object, with null for NaN and infinity."""
    encoded = {k: v if isinstance(v, Iterator) else _json(v) for k, v in data.items()}
    write = sys.stdout.write
    write("{")
    for index, (key, value) in enumerate(encoded.items()):
        write(f"{', ' if index else ''}{_json(key)}: ")
        if isinstance(value, str):
            write(value)
            continue
        write("[")
        for position, item in enumerate(value):
            write(f"{',' if position else ''}\n{_json(item)}")
        write("]")
    write("}\n")
    sys.stdout.flush()


def columns(rows: Iterable[Sequence[object]], indent: str = "") -> str:
    """Rows of cells as aligned text."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(indent + "  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)
