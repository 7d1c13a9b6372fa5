"""One record for each frame, as JSON and the CSV table hold it."""

import math
from collections.abc import Iterator
from typing import Any

from .measurements import Measurements

_OF_FRAME = ("start", "time", "snr_db", "delay_spread_s", "condition_number", "capacity")
_OF_USER = ("cfo_hz", "clock_ppm", "evm", "sequence")
HEADER_START = "frame,start,time,snr_db,"


def records(measurements: Measurements) -> Iterator[dict[str, Any]]:
    """A user's value is a number on a link with one user, and otherwise a list."""
    names = (*_OF_FRAME, *_OF_USER, "crc_ok")
    lists = {name: measurements[name].tolist() for name in names if name in measurements}
    users = measurements["cfo_hz"].shape[1]
    for index in range(len(lists["start"])):
        record = {name: lists[name][index] for name in _OF_FRAME}
        passed = lists["crc_ok"][index] if "crc_ok" in lists else None
        record["crc_ok"] = passed and all(passed)
        of_users = {n: lists[n][index] if n in lists else [None] * users for n in _OF_USER}
        of_users["sequence"] = [None if n == -1 else n for n in of_users["sequence"]]
        if users == 1:
            yield record | {name: values[0] for name, values in of_users.items()}
        else:
            yield record | of_users | {"user_ok": passed or [None] * users}


def header(users: int) -> list[str]:
    if users == 1:
        return ["frame", *_OF_FRAME, "crc_ok", *_OF_USER]
    of_users = [f"{name}_{user}" for name in (*_OF_USER, "user_ok") for user in range(users)]
    return ["frame", *_OF_FRAME, "crc_ok", *of_users]


def row(number: int, record: dict[str, Any]) -> list[str]:
    """The cells under `header`. What was not measured is empty."""
    cells = [str(number)]
    for name, value in record.items():
        for item in value if isinstance(value, list) else [value]:
            if item is None or math.isnan(item):
                cells.append("")
            elif isinstance(item, float):
                cells.append(f"{item:.9f}" if name == "time" else f"{item:.7g}")
            else:
                cells.append(str(int(item)))
    return cells
