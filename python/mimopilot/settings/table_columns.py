"""What a table's columns mean: tap powers, or sequences for each antenna."""

import re
import warnings

import numpy as np

from ..arrays import ComplexArray, FloatArray
from ..decibels import decibels
from .table_file import Table, read_table
from .text_file import FilePath

_INDEX_WORDS = {"n", "k", "no", "nr", "number", "idx", "index", "sample", "t", "time"}
_INDEX_WORDS |= {"tone", "sub", "carrier", "subcarrier", "bin", "freq", "frequency"}
_IMAGINARY = re.compile(r"(?<![a-z])(q|im|imag\w*|quadrature)(?![a-z])")
_POLAR = re.compile(
    r"phase(?<!in.phase)(?<!inphase)|angle|°|(?<![a-z])(arg|deg(rees?)?|rad(ians?)?)(?![a-z])"
)
_LINEAR = re.compile(r"linear|(?<![a-z])(lin|[mµu]?w|watts?)(?![a-z])")
_AMPLITUDE = re.compile(r"(?<![a-z])(ampl|mag|abs(?![a-z])|volt)")
_LOSS = re.compile("loss|atten")
_TIME_UNIT = re.compile(r"(?<![a-z])([mnuµμ]?s|[mnuµμ]?sec|\w*seconds?)(?![a-z])")
_POWER = re.compile("power|gain|db")
_DELAY = re.compile("tap|delay")
_LAST_TAP = 8191
_ABSENT_DB = -400.0


def _counts_rows(column: FloatArray) -> bool:
    return column[0] in (0, 1) and bool(np.all(np.diff(column) == 1))


def _names_index(heading: str) -> bool:
    """Whatever unit follows in brackets. pandas leaves its index without a name."""
    return set(re.findall(r"[^\W_]+", heading.partition("(")[0])) <= _INDEX_WORDS


def _on_taps(delays: FloatArray, powers_db: FloatArray, heading: str) -> FloatArray:
    in_samples = re.search("tap|sample|index", heading) and not np.any(delays % 1)
    if _TIME_UNIT.search(heading) or not (in_samples or _counts_rows(delays)):
        raise ValueError(
            "its delays must be whole samples; multiply them by the sample rate, round them, and "
            "head their column 'tap'"
        )
    if np.any(np.diff(delays) <= 0) or np.ptp(delays) > _LAST_TAP:
        raise ValueError(f"its taps must rise from row to row, over at most {_LAST_TAP} samples")
    taps = np.full(int(np.ptp(delays)) + 1, _ABSENT_DB)
    taps[(delays - delays[0]).astype(int)] = powers_db
    return taps


def _tap_columns(table: Table) -> Table:
    """Of a wider table, the columns that its header calls delays and powers."""
    powers = [at for at, name in enumerate(table.header) if _POWER.search(name)]
    delays = [at for at, name in enumerate(table.header) if _DELAY.search(name)]
    if len(table.header) == 1 and delays and not powers and np.all(np.diff(table.values.T) > 0):
        raise ValueError(f"has only a column {table.header[0]!r}; add one of powers in dB")
    delays = [at for at in delays if at not in powers]
    # Beside delays in seconds, taps are only numbered.
    delays = [at for at in delays if _TIME_UNIT.search(table.header[at])] or delays
    if len(table.header) > 2 and len(powers) == 1 and len(delays) == 1:
        return table.columns(delays + powers)
    return table


def _in_antenna_order(table: Table) -> Table:
    """Columns such as tx1,tx0 by their numbers."""
    names = [re.fullmatch(r"(\D+)(\d{1,3})", name) for name in table.header]
    numbers = [int(name[2]) for name in names if name and names[0] and name[1] == names[0][1]]
    return table.columns(np.argsort(numbers).tolist()) if len(numbers) == len(names) > 1 else table


def _in_decibels(powers: FloatArray, heading: str) -> FloatArray:
    if "db" not in heading and (_LINEAR.search(heading) or _AMPLITUDE.search(heading)):
        if np.any(powers < 0) or _AMPLITUDE.search(heading) or "gain" in heading:
            raise ValueError(
                f"its column {heading!r} is not of powers; give each tap's power in dB, "
                "and head it 'power (dB)'"
            )
        return decibels(powers, floor=10 ** (_ABSENT_DB / 10))
    if "db" not in heading and np.ptp(powers) and np.all((powers > 0) & (powers <= 1)):
        warnings.warn(
            "the tap powers are read as dB, but look linear; head them 'linear power' or 'dB'",
            stacklevel=2,
        )
    return -powers if _LOSS.search(heading) and np.all(powers >= 0) else powers


def tap_powers_db(table: Table) -> FloatArray:
    """From one row or column of powers, or from a column of taps and one of powers."""
    table = _tap_columns(table)
    values, header = table.values, table.header or ("", "")
    if np.iscomplexobj(values):
        raise ValueError("holds complex numbers; give each tap's power in dB")
    is_list = values.size == max(values.shape) and len(table.header) != 2
    if not is_list and (values.ndim != 2 or values.shape[1] != 2):
        raise ValueError("must hold a row or column of tap powers in dB, perhaps beside their taps")
    at = 0 if is_list or _POWER.search(header[0]) else 1
    powers = values.ravel().astype(float) if is_list else values[:, at].astype(float)
    powers = _in_decibels(powers, header[at])
    return powers if is_list else _on_taps(values[:, 1 - at].astype(float), powers, header[1 - at])


def read_sequences(name: FilePath, antennas: int) -> ComplexArray:
    """A file's values, without a column of indices, and with columns of I and Q joined."""
    table = _in_antenna_order(read_table(name))
    values, header = table.values, table.header
    if len(header) == 1 and _IMAGINARY.search(header[0]):
        raise ValueError(f"{name} has only a column {header[0]!r}; add the one with I")
    if values.ndim != 2 or min(values.shape) == 1:
        return values
    if any(map(_POLAR.search, header)):
        raise ValueError(f"{name} gives phases; write the values as I and Q, or as 1-2j")
    is_named_index = bool(header) and _names_index(header[0])
    rises = np.all(np.diff(values[:, 0].real) > 0)
    if is_named_index and not rises and header[0] and len(header) % 2:
        raise ValueError(f"{name}: its column {header[0]!r} does not rise; sort the rows by it")
    if (is_named_index and rises) or (len(values) > 7 and _counts_rows(values[:, 0])):
        values, header = values[:, 1:], header[1:]
    rows, count = values.shape
    if np.iscomplexobj(values) or count % 2 or count > rows:
        return values
    is_imaginary = [bool(_IMAGINARY.search(column)) for column in header]
    if 2 * sum(is_imaginary) == count:
        return values[:, np.logical_not(is_imaginary)] + 1j * values[:, is_imaginary]
    if count == 2 * antennas or count == 2 != antennas:
        return values[:, ::2] + 1j * values[:, 1::2]
    if count == 2 and not header:
        raise ValueError(
            f"{name}: its two columns could be I and Q, or two antennas; "
            "write 'i,q' or 'tx0,tx1' above them in a CSV file"
        )
    return values
