"""results.csv: a row is added as each point ends, and the rows are put in order at the end."""

import codecs
import csv
import io
import json
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from .folder_format import FORMAT_VERSION, write_whole
from .sweep import Sweep

FIGURES = (
    *("frames_sent", "frames_ok", "per", "per_low", "per_high", "ber", "ber_low", "ber_high"),
    *("nmse_db", "nmse_margin_db", "nmse_aligned_db", "nmse_bound_db", "cfo_rmse", "cfo_bound"),
    *("frames_detected", "false_frames", "false_payloads", "measured_snr_db", "evm_db"),
)
RADIO_FIGURES = ("overflows", "underflows", "late", "clipped", "started", "advice")
_TEXT = ("status", "reason", "file", "name", "notes", "version", "started", "advice")
_LONGEST_TEXT = 500
# Where a semicolon or a tab parts the cells, a spreadsheet sees a new cell start after one.
_CELL_START, _FORMULA_START = r"(^|[;\t\r\n])", r"(?=['\"\s]*[-=+@＝＋－＠])"
_FORMULA = re.compile(_CELL_START + _FORMULA_START)
_GUARDED = re.compile(f"{_CELL_START}'{_FORMULA_START}")


def _cell(value: Any) -> Any:
    if isinstance(value, list):
        return json.dumps(value)
    if not isinstance(value, str):
        return value
    if len(value) > _LONGEST_TEXT:
        value = value[:_LONGEST_TEXT] + "…"
    return _FORMULA.sub(r"\1'", value.replace("\0", " "))


def _value(column: str, cell: str) -> Any:
    if column not in _TEXT:
        try:
            return json.loads(cell) if cell else None
        except ValueError:
            pass
    return _GUARDED.sub(r"\1", cell)


def _line(cells: Iterable[Any]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerow(map(_cell, cells))
    return text.getvalue().encode(errors="replace")


def read_columns(path: Path, labels: Mapping[str, list[Any]]) -> dict[str, list[Any]]:
    """The table in the sweep's order, with swept values as `labels` has them."""
    with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        reader = csv.reader(file)
        header = next(reader, [])
        # A run that was killed may have left half a row.
        rows = [row for row in reader if len(row) == len(header)]
    if header[:1] != ["point"] or not all(row[0].isdecimal() for row in rows):
        raise ValueError(f"{path} was changed; run the campaign again to restore it")
    rows.sort(key=lambda row: int(row[0]))
    columns = {}
    for position, name in enumerate(header):
        known = {str(_cell(label)): label for label in labels.get(name, ())}
        cells = (row[position] for row in rows)
        columns[name] = [known[cell] if cell in known else _value(name, cell) for cell in cells]
    return columns


class Table:
    def __init__(self, path: Path, sweep: Sweep) -> None:
        self._path, self._sweep = path, sweep
        setup = sweep.setup
        self._constants = {
            "seed": setup.seed,
            "name": setup.name,
            "notes": setup.notes,
            "format_version": FORMAT_VERSION,
        }
        figures = FIGURES + (RADIO_FIGURES if sweep.source == "radio" else ())
        names = ["point", *sweep.labels, "repeat", "status", *figures, "reason", "users", "file"]
        self._columns = list(dict.fromkeys([*names, *self._constants, "version"]))
        self._lines: dict[int, bytes] = {}

    def keep(self, index: int, figures: Mapping[str, Any]) -> None:
        """Note a point's row for the next `rewrite`."""
        row = {**self._constants, **figures, "point": index, **self._sweep.values(index)}
        self._lines[index] = _line(row.get(name) for name in self._columns)

    def append(self, index: int, figures: Mapping[str, Any]) -> None:
        self.keep(index, figures)
        with self._path.open("ab", buffering=0) as file:
            end = file.tell()
            if file.write(self._lines[index]) < len(self._lines[index]):
                # The disk is full, which the next file to be written will report.
                file.truncate(end)

    def rewrite(self) -> None:
        lines = [self._lines[index] for index in sorted(self._lines)]
        # Excel takes a file without the mark to be in the local code page.
        mark = b"" if all(line.isascii() for line in lines) else codecs.BOM_UTF8
        write_whole(self._path, [mark, _line(self._columns), *lines])
