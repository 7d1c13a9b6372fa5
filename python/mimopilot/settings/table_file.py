"""Tables of numbers, as editors, spreadsheets, NumPy and MATLAB save them."""

import cmath
import csv
import re
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from .array_file import is_array_file, read_array
from .errors import shown
from .text_file import FilePath, read_text
from .values import complex_number

MAX_MEGABYTES = 4
TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".dat")

_SPACED_COMPLEX = re.compile(r"(?<=[\d.]) ([-+]) (?=[\d.,]+(e[-+]?\d+)?[ij])", re.IGNORECASE)
_DIGITS = r"\d+(,\d+)?(e[-+]?\d+)?"
_COMMA_NUMBER = re.compile(rf"[-+]?({_DIGITS}( ?db)?|({_DIGITS}[-+])?({_DIGITS})?[ij])", re.I)
_ONE_COLUMN_NAME = re.compile(
    r"\W*(power|gain|level|value|tone|sample|base|db)s?([\W_]+db)?\W*", re.I
)
_SPREADSHEET_ERROR = r"#(?:N/A|NV\b|[A-Z/0]+[!?])"
_REMARK = re.compile(rf"(?!{_SPREADSHEET_ERROR})#|(?<!\d)%|//")

Row = tuple[int, str]


@attrs.frozen
class Table:
    values: NDArray[Any]
    """[row, column] from text; an array file's own shape. Real unless a value is complex."""
    header: tuple[str, ...] = ()
    """Column names in lower case, if there is one for each column."""


def names_table(value: Any) -> bool:
    """Whether a setting's value is the name of a table or array file."""
    is_name = isinstance(value, str) or hasattr(value, "__fspath__")
    return is_name and (is_array_file(value) or str(value).lower().endswith(TEXT_SUFFIXES))


def _number(cell: str) -> complex | None:
    cell = re.sub(r"(?i)db$", "", cell.strip("'"))
    try:
        return complex_number(cell)
    except ValueError:
        return None


def _is_title(line: str) -> bool:
    """Words, and not a row of numbers with a slip in it."""
    if re.search(_SPREADSHEET_ERROR, line):
        return False
    words = set(re.findall(r"[^\W\d_]+", line.lower())) - {"nan", "inf"}
    if not re.search(r"(?<![^\W\d])(?<!_)\d", line):
        return bool(words - {"i", "j"}) or set(line) <= set("-=_*+| ")
    return any(len(word) > 2 for word in words)


def _delimiter(rows: list[Row], heading: str, name: FilePath) -> str:
    """What parts the cells: a space for any white space, and ";" if nothing does."""
    lines = [line.strip() for _, line in rows]
    for delimiter in ";\t|":
        if any(delimiter in line for _, line in rows):
            return delimiter
    if not any("," in line for line in lines):
        return " " if any(re.search(r" (?!db)", line, re.I) for line in lines) else ";"
    if all(map(_COMMA_NUMBER.fullmatch, lines)) and "," not in heading:
        is_ragged = not all("," in line for line in lines)
        if is_ragged or _ONE_COLUMN_NAME.fullmatch(heading) or re.search("[ij]", "".join(lines)):
            return ";"
        if not all(line.endswith(",0") for line in lines):
            raise ValueError(
                f"{name}, line {rows[0][0]}: {shown(lines[0])} could be two columns, or one number "
                "with a decimal comma; name the columns in a header, or write decimals with a point"
            )
    cells = [line.split() for line in lines]
    if all(len(row) > 1 and all(map(_COMMA_NUMBER.fullmatch, row)) for row in cells):
        return " "
    return ","


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return [
            cell.strip('"') for cell in re.sub(r"(?i) +(?=db\b|\()(?!\([-+\d])", "", line).split()
        ]
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        cells = line.split(delimiter)
    return [cell.strip() for cell in cells]


def _rows(text: str) -> tuple[str, list[Row]]:
    """The last line of words above the numbers, and the numbered lines from there on."""
    heading = ""
    rows: list[Row] = []
    for number, whole in enumerate(text.replace("−", "-").split("\n"), 1):
        line, *remark = _REMARK.split(whole, maxsplit=1)
        if not line.strip(' \t,;"[]'):
            heading = remark[0] if remark and not rows and remark[0].strip() else heading
        elif not rows and _is_title(line):
            heading = line
        else:
            rows.append((number, _SPACED_COMPLEX.sub(r"\1", re.sub(r"[\[\]]", "", line))))
    return heading, rows


def _text_table(name: FilePath) -> Table:
    heading, rows = _rows(read_text(name, MAX_MEGABYTES))
    if not rows:
        raise ValueError(f"{name} holds no rows of numbers; write one value or row on each line")
    delimiter = _delimiter(rows, heading, name)
    grid = [_cells(line, delimiter) for _, line in rows]
    used = sorted({index for cells in grid for index, cell in enumerate(cells) if cell})
    values = []
    for (line, _), cells in zip(rows, grid, strict=True):
        for index in used:
            cell = cells[index] if index < len(cells) else ""
            value = _number(cell)
            if value is None or not cmath.isfinite(value):
                cause = f"{shown(cell)} is not a finite number" if cell else "a value is missing"
                raise ValueError(
                    f"{name}, line {line}, column {index + 1}: {cause}; each row needs "
                    f"{len(used)} such as -3.5 or 1-2j"
                )
            values.append(value)
    names = [cell.lower() for cell in _cells(heading, delimiter)] if heading else []
    has_header = len(names) > used[-1] and not any(names[used[-1] + 1 :])
    header = tuple(names[index] for index in used) if has_header else ()
    return Table(np.reshape(values, (len(rows), len(used))), header)


def read_table(name: FilePath) -> Table:
    """The numbers of a text, .npy or .mat file."""
    is_array = is_array_file(name)
    table = Table(read_array(name)) if is_array else _text_table(name)
    if not np.isfinite(table.values).all():
        raise ValueError(f"{name} holds NaN or infinity; give finite numbers")
    if is_array or table.values.imag.any():
        return table
    return Table(table.values.real, table.header)
