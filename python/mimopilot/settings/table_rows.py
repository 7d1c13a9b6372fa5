"""Which lines of a text table are titles, its header and its rows of numbers."""

import re

from .values import complex_number

Row = tuple[int, str]
"""A line's number and its text."""

_SPACED_COMPLEX = re.compile(r"(?<=[\d.]) ([-+]) (?=[\d.,]+(e[-+]?\d+)?[ij])", re.IGNORECASE)
_SPREADSHEET_ERROR = r"#(?:N/A|NV\b|[A-Z/0]+[!?])"
_REMARK = re.compile(rf"(?!{_SPREADSHEET_ERROR})#|(?<!\d)%|//")
_MISSING = re.compile(r'\s*(n/?a|none|null|""|-)\s*', re.IGNORECASE)
_UNITS = {"db", "dbm", "dbc", "s", "ms", "us", "µs", "μs", "ns", "samples", "linear", "v", "deg"}
_COLUMN_WORD = re.compile(r"power|gain|level|db|value|tone|sample|base", re.IGNORECASE)


def cell_value(cell: str) -> complex | None:
    # NumPy puts complex numbers in brackets; around a real number they may mean a minus sign.
    if "(" in cell and not re.search("[ijIJ]", cell):
        return None
    try:
        return complex_number(re.sub(r"(?i)db[mc]?$", "", cell.strip("'")))
    except ValueError:
        return None


def _words(line: str) -> set[str]:
    return set(re.findall(r"[^\W\d_]+", line.lower()))


def is_words(text: str) -> bool:
    """Words, and not numbers with a slip in them."""
    if re.search(_SPREADSHEET_ERROR, text) or _MISSING.fullmatch(text):
        return False
    words = _words(text) - {"nan", "inf"}
    if not re.search(r"(?<![^\W\d])(?<!_)\d", text):
        return bool(words - {"i", "j"}) or set(text) <= set("-=_*+|,;()\t ")
    return any(len(word) > 2 for word in words - {"dbm", "dbc"})


def _is_row(line: str, above: str) -> bool:
    """Whether a line with words is a row all the same: one with a remark, or with a slip."""
    delimiter = next((each for each in ";\t|" if each in line), ",")
    cells = [cell.strip(' "') for cell in line.split(delimiter)]
    # As names of columns, i0 and i1 are more likely than as imaginary numbers.
    if any(re.match(r"[^iI].*\d|\d", cell) and cell_value(cell) is not None for cell in cells):
        return len(cells) > 1 and above.count(delimiter) in (0, len(cells) - 1)
    is_under_name = len(above.split()) < 3 and _COLUMN_WORD.search(above)
    return bool(is_under_name) and cell_value(line.split()[-1]) is not None


def _header(titles: list[str]) -> list[str]:
    """The last of the titles, or the last two if a row of units lies under the names."""
    titles = [title for title in titles if _words(title)]
    return titles[-2:] if titles and _words(titles[-1]) <= _UNITS else titles[-1:]


def split_rows(text: str) -> tuple[list[str], list[Row]]:
    """The lines that may name the columns, and the rows of numbers."""
    titles: list[str] = []
    rows: list[Row] = []
    # Lines with words and numbers are rows, unless a header follows them.
    undecided: list[Row] = []
    for number, whole in enumerate(re.sub("[−–]", "-", text).split("\n"), 1):
        line, *remark = _REMARK.split(whole, maxsplit=1)
        if not line.strip(' \t,;"[]') and line != '""':
            if remark and not (rows or undecided):
                titles.append(remark[0])
        elif rows or not is_words(line):
            rows.append((number, line))
        elif _is_row(line, titles[-1] if titles else ""):
            undecided.append((number, line))
        else:
            titles.append(line)
            undecided.clear()
    return _header(titles), [
        (number, _SPACED_COMPLEX.sub(r"\1", re.sub(r"[\[\]]", "", line)))
        for number, line in undecided + rows
    ]
