"""A point that runs the receiver on a recording."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import ComplexArray
from ..link import Link
from ..recordings import Recording, Replay, batches
from ..signal_path import Frame
from .constellation import constellation, frames_wanted
from .executor import OnProgress
from .intervals import rate_interval
from .point import Point
from .point_file import PointWriter
from .recording_files import open_named


def _samples_from(recording: Recording, link: Link, start: int) -> ComplexArray:
    """A few frames' worth of the stream, from a little before index `start`."""
    first = max(start - link.frame_len, 0)
    end = first + 2 * (frames_wanted(link) + 1) * link.frame_len
    pieces, position = [np.empty((link.rx_antennas, 0), np.complex64)], 0
    for chunk in recording.chunks(link.rx_antennas):
        position += chunk.lost
        if position >= end:
            break
        pieces.append(chunk.samples[:, max(first - position, 0) : end - position].copy())
        position += chunk.samples.shape[1]
    return np.hstack(pieces)


class _Count:
    """Nothing tells what was sent, so a frame is lost if it was found and failed a CRC."""

    def __init__(self, point: Point) -> None:
        self._has_data, self._max_errors = bool(point.link.payload_bytes), point.options.max_errors
        self.found = self.lost = self.first_start = 0

    def until_enough(self, frames: Iterable[Frame]) -> Iterator[Frame]:
        for frame in frames:
            self.first_start = self.first_start if self.found else frame.start
            self.found += 1
            self.lost += self._has_data and None in frame.payloads
            yield frame
            if self.lost == self._max_errors:
                return

    def figures(self) -> dict[str, Any]:
        if not (self._has_data and self.found):
            return {"frames_ok": self.found}
        low, high = rate_interval(self.lost, self.found)
        per = self.lost / self.found
        return {"frames_ok": self.found - self.lost, "per": per, "per_low": low, "per_high": high}


def measure_recorded(point: Point, path: Path, on_progress: OnProgress) -> None:
    link, count = point.link, _Count(point)
    with open_named(point.options) as recording, PointWriter(point, path) as writer:
        length = recording.values / link.rx_antennas
        replay: Replay = Replay(recording, link, lambda _: on_progress(replay.samples / length))
        for frames in batches(count.until_enough(replay), link):
            writer.add(frames)
        samples = _samples_from(recording, link, count.first_start)
        writer.finish(count.figures(), constellation(link, samples))
