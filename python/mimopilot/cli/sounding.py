"""What `loopback` adds for a sounding link: the channel's figures, as `analyze` gives them."""

from typing import Any

from ..link import Link
from ..recordings import frame_table
from ..recordings.measurements import batch_size, measure
from ..recordings.summary import Summary
from ..signal_path import Frame
from .output import Spool


def channel_rows(medians: dict[str, Any]) -> list[tuple[str, str]]:
    return [
        ("Median delay spread", f"{medians['delay_spread_s'] * 1e9:.0f} ns"),
        ("Median condition number", f"{medians['condition_number']:.2f}"),
        ("Median capacity", f"{medians['capacity']:.1f} bit/s/Hz"),
    ]


class Sounding:
    """Measures frames as they come, in flat memory."""

    def __init__(self, link: Link) -> None:
        self._link, self._summary, self._spool = link, Summary(link), Spool()
        self._batch: list[Frame] = []

    def add(self, frame: Frame) -> None:
        if len(self._batch) == batch_size(self._link):
            self._measure_batch()
        self._batch.append(frame)

    def finish(self) -> dict[str, Any]:
        """The keys for --json."""
        if self._batch:
            self._measure_batch()
        return {"median": self._summary.medians(), "frames": self._spool.read()}

    def _measure_batch(self) -> None:
        measured, self._batch = measure(self._batch, self._link), []
        self._summary.add(measured)
        profiles = measured["delay_profile"].tolist()
        for record, profile in zip(frame_table.records(measured), profiles, strict=True):
            self._spool.add(record | {"delay_profile": profile})
