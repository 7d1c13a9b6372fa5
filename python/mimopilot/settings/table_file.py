"""Tables of numbers, as editors, spreadsheets, NumPy and MATLAB save them."""

import cmath
import csv
import itertools
import re
import warnings
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from .array_file import is_array_file, read_array
from .errors import shown
from .table_rows import Row, cell_value, is_words, split_rows
from .text_file import FilePath, read_text

MAX_MEGABYTES = 4
TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".dat")
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods", ".numbers")

_DIGITS = r"\d+(,\d+)?(e[-+]?\d+)?"
_COMMA_NUMBER = re.compile(rf"[-+]?({_DIGITS}( ?db)?|({_DIGITS}[-+])?({_DIGITS})?[ij])", re.I)
_ONE_COLUMN_NAME = re.compile(
    r"\W*(power|gain|level|value|tone|sample|base|db)s?([\W_]+db)?\W*", re.I
)


@attrs.frozen
class Table:
    values: NDArray[Any]
    """[row, column] from text; an array file's own shape. Real unless a value is complex."""
    header: tuple[str, ...] = ()
    """Column names in lower case, if there is one for each column."""

    def columns(self, chosen: list[int]) -> "Table":
        return Table(self.values[:, chosen], tuple(self.header[index] for index in chosen))


def names_table(value: Any) -> bool:
    """Whether a setting's value is the name of a table or array file."""
    is_name = isinstance(value, str) or hasattr(value, "__fspath__")
    suffixes = TEXT_SUFFIXES + _WORKBOOK_SUFFIXES
    return is_name and (is_array_file(value) or str(value).lower().endswith(suffixes))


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


def _grid(
    rows: list[Row], delimiter: str, names: list[str], name: FilePath
) -> tuple[list[int], list[list[str]]]:
    """The columns that hold numbers, and the cells. Named columns of remarks are left out."""
    grid = [_cells(line, delimiter) for _, line in rows]
    filled = sorted({index for cells in grid for index, cell in enumerate(cells) if cell})
    if len(names) != len(grid[0]):
        return filled, grid
    for index in sorted(set(range(len(names))) - set(filled)):
        if names[index] and filled:
            warnings.warn(f"{name}: the column {shown(names[index])} is empty", stacklevel=2)

    def is_remarks(index: int) -> bool:
        column = (cells[index] for cells in grid if index < len(cells) and cells[index])
        return index < len(names) and all(map(is_words, column))

    return [index for index in filled if not is_remarks(index)] or filled, grid


def _text_table(name: FilePath) -> Table:
    if str(name).lower().endswith(_WORKBOOK_SUFFIXES):
        raise ValueError(f"{name} is a workbook; save its sheet as CSV, and name that file")
    headings, rows = split_rows(read_text(name, MAX_MEGABYTES))
    if not rows:
        raise ValueError(f"{name} holds no rows of numbers; write one value or row on each line")
    is_real_below = not any(re.search("[ijIJ]", line) for _, line in rows[1:])
    if not headings and rows[0][1].strip(' ",;\t').lower() == "i" and is_real_below:
        raise ValueError(
            f"{name}, line {rows[0][0]}: 'i' could head a column that lacks its Q, or be a value; "
            "add the column q, or write 1i"
        )
    delimiter = _delimiter(rows, headings[0] if headings else "", name)
    parts = itertools.zip_longest(*(_cells(line, delimiter) for line in headings), fillvalue="")
    names = [" ".join(each).lower().strip(" -") for each in parts]
    used, grid = _grid(rows, delimiter, names, name)
    used = used or [0]
    values = []
    for (line, _), cells in zip(rows, grid, strict=True):
        for index in used:
            cell = cells[index] if index < len(cells) else ""
            value = cell_value(cell)
            if value is None or not cmath.isfinite(value):
                cause = f"{shown(cell)} is not a finite number" if cell else "a value is missing"
                raise ValueError(
                    f"{name}, line {line}, column {index + 1}: {cause}; each row needs "
                    f"{len(used)} such as -3.5 or 1-2j"
                )
            values.append(value)
    has_header = len(names) > used[-1] and not any(names[len(grid[0]) :])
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
