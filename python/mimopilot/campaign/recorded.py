"""A point that runs the receiver on a recording."""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import ComplexArray
from ..link import Link
from ..link.presets import overlaid
from ..recordings import Recording, Replay, batches, open_recording
from ..settings import Settings, plain, under
from ..setups import Setup
from ..setups.campaign_options import CampaignOptions
from ..signal_path import Frame
from .constellation import constellation, frames_wanted
from .intervals import rate_interval
from .point import Point
from .point_file import PointWriter


def _open(options: CampaignOptions) -> AbstractContextManager[Recording]:
    if not options.recording:
        raise ValueError("is missing; name a file, or a list of them under sweep")
    return open_recording(options.recording, options.recording_format)


def recording_sketch(options: CampaignOptions) -> list[Any]:
    """Tells recordings apart by length and first samples: reading hours of them would be slow."""
    with under("recording"), _open(options) as recording:
        first = next(recording.chunks(recording.antennas or 1), None)
        head = hashlib.blake2b(first.samples.tobytes() if first else b"").hexdigest()
        return [recording.values, head]


def with_recorded_link(setup: Setup) -> Setup:
    """Without a preset, the setup's link changes the one in the recordings, if they hold one."""
    descriptions = []
    for name in setup.sweep.get("campaign.recording", [setup.campaign.recording]):
        with under("campaign"):
            options = setup.campaign.replace(recording=name)
        with under("campaign.recording"), _open(options) as recording:
            descriptions.append((recording.link, recording.sample_rate))
    link, sample_rate = descriptions[0]
    if link and setup.preset is None and "preset" not in setup.sweep:
        if any(other not in (None, link) for other, _ in descriptions):
            raise ValueError("the recordings are of different links; run a campaign for each link")
        given = setup.given().get("link") or {}
        changes = plain(given.given()) if isinstance(given, Settings) else given
        return setup.changed({"link": overlaid(link, changes)})
    if sample_rate and not setup.was_given("link.sample_rate"):
        return setup.changed({"link.sample_rate": sample_rate})
    return setup


def check_recording(options: CampaignOptions, link: Link) -> None:
    with _open(options) as recording:
        Replay(recording, link)
        if not recording.link and recording.sample_rate not in (None, link.sample_rate):
            raise ValueError(
                f"{recording.name} has {recording.sample_rate:g} samples a second and the link "
                f"{link.sample_rate:g}; set link.sample_rate, and run a campaign for each rate"
            )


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


def measure_recorded(point: Point, path: Path, on_progress: Callable[[float], object]) -> None:
    link, count = point.link, _Count(point)
    with _open(point.options) as recording, PointWriter(point, path) as writer:
        length = recording.values / link.rx_antennas
        replay: Replay = Replay(recording, link, lambda _: on_progress(replay.samples / length))
        for frames in batches(count.until_enough(replay), link):
            writer.add(frames)
        samples = _samples_from(recording, link, count.first_start)
        writer.finish(count.figures(), constellation(link, samples))
