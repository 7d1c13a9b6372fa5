"""A point on USRPs."""

import math
import threading
from collections import deque
from contextlib import ExitStack
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import attrs

from ..link import Link
from ..radio import Radio, Report, measure
from ..radio.advice import advice
from ..radio.schedule import Schedule
from ..radio.score import sequence_step
from ..recordings.measurements import batch_size
from ..settings import SettingError
from ..signal_path import Frame
from .constellation import Constellation
from .executor import OnProgress
from .intervals import burst_interval, rate_interval
from .point import Point
from .point_file import PointWriter

_OF_THE_REPORT = (
    *("frames_sent", "frames_ok", "per", "ber", "false_payloads"),
    *("overflows", "underflows", "late", "clipped"),
)


def check_radio(radio: Radio, link: Link) -> None:
    """All that can be told without a device."""
    for end, antennas in (("tx", link.total_tx_antennas), ("rx", link.rx_antennas)):
        radio.device_for(end)
        for key in ("gain", "antenna", "channels"):
            radio.each(f"{end}_{key}", antennas)
    Schedule.of(link, radio)
    if radio.start_at is not None:
        raise SettingError("radio.start_at", "would suit a campaign's first point only; remove it")


class _Losses:
    """Frames that are known to be lost, as those sent may still be on their way."""

    def __init__(self, link: Link) -> None:
        self._has_data, self._last_good = bool(link.payload_bytes), -1
        self._until_last_good = self._since = 0

    @property
    def count(self) -> int:
        return self._until_last_good + self._since

    def add(self, frame: Frame) -> None:
        sequence = frame.sequences[0]
        if sequence is None or None in frame.payloads:
            self._since += self._has_data
        else:
            self._until_last_good += sequence_step(self._last_good, sequence) - 1
            self._last_good, self._since = sequence, 0


class _Reception:
    """Frames come in a thread of the flowgraph, which must not wait for the disk."""

    def __init__(self, point: Point, path: Path, on_progress: OnProgress, stack: ExitStack) -> None:
        self._point, self._path, self._on_progress, self._stack = point, path, on_progress, stack
        self._waiting: deque[Frame] = deque()
        self._losses = _Losses(point.link)
        self._writer: PointWriter | None = None
        self.stop = threading.Event()

    def take(self, frame: Frame) -> None:
        self._waiting.append(frame)
        self._losses.add(frame)
        if self._losses.count >= (self._point.options.max_errors or math.inf):
            self.stop.set()

    def follow(self, report: Report) -> None:
        self.write(report, at_least=batch_size(self._point.link))
        self._on_progress(self._point.fraction_done(report["frames_sent"], self._losses.count))

    def write(self, report: Report, at_least: int = 1) -> PointWriter:
        if self._writer is None:
            # Only now is it known what the devices made of the sample rate.
            link = self._point.link.replace(sample_rate=report["sample_rate"])
            writer = PointWriter(attrs.evolve(self._point, link=link), self._path)
            self._writer = self._stack.enter_context(writer)
        while len(self._waiting) >= at_least:
            count = min(len(self._waiting), batch_size(self._point.link))
            self._writer.add([self._waiting.popleft() for _ in range(count)])
        return self._writer


def _figures(report: Report) -> dict[str, Any]:
    figures = {key: None if math.isnan(report[key]) else report[key] for key in _OF_THE_REPORT}
    sent = report["frames_sent"]
    lost = max(sent - report["frames_ok"], 0)
    figures["per_low"], figures["per_high"] = rate_interval(lost, sent)
    if figures["ber"] is not None:
        figures["ber_low"], figures["ber_high"] = burst_interval(figures["ber"], sent)
    return figures | {"advice": " ".join(advice(report).values())}


def measure_on_radios(point: Point, path: Path, on_progress: OnProgress) -> None:
    started = datetime.now(UTC).isoformat(timespec="milliseconds")
    symbols = Constellation(point.link)
    with ExitStack() as stack:
        reception = _Reception(point, path, on_progress, stack)
        report = measure(
            point.link,
            point.radio,
            point.channel,
            point.frames,
            point.seed,
            on_frame=reception.take,
            on_samples=symbols.push,
            stop=reception.stop,
            on_progress=reception.follow,
        )
        figures = _figures(report) | {"started": started}
        reception.write(report).finish(figures, symbols.finish(), radio=report["radio"])
