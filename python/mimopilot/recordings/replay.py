"""Runs the receiver on a recording."""

from collections import deque
from collections.abc import Callable, Iterator

import attrs

from ..link import Link
from ..signal_path import Frame, StreamReceiver
from .recording import Recording


class Replay:
    """Iterates over a recording's frames. As in the live run, `start` counts lost samples too."""

    def __init__(
        self, recording: Recording, link: Link, progress: Callable[[int], object] = lambda _: None
    ) -> None:
        if recording.antennas not in (None, link.rx_antennas):
            raise ValueError(
                f"the recording has {recording.antennas} antenna(s) but the link has rx_antennas "
                f"{link.rx_antennas}; use the preset or setup that it was recorded with, or "
                f"--set link.rx_antennas={recording.antennas} ({recording.name})"
            )
        self.link = link
        self.samples = self.lost_samples = self.gaps = 0
        self._chunks = recording.chunks(link.rx_antennas)
        self._progress = progress
        self._times: deque[tuple[int, float]] = deque()

    def __iter__(self) -> Iterator[Frame]:
        receiver = StreamReceiver(self.link)
        for chunk in self._chunks:
            if chunk.lost:
                yield from map(self._timed, receiver.skip(chunk.lost))
                self.lost_samples += chunk.lost
                self.gaps += 1
            if chunk.time is not None:
                self._times.append((self.samples + self.lost_samples, chunk.time))
            yield from map(self._timed, receiver.push(chunk.samples))
            self.samples += chunk.samples.shape[1]
            self._progress(chunk.samples.shape[1])
        yield from map(self._timed, receiver.finish())

    def _timed(self, frame: Frame) -> Frame:
        while len(self._times) > 1 and self._times[1][0] <= frame.start:
            self._times.popleft()
        if not self._times:
            return frame
        index, time = self._times[0]
        return attrs.evolve(frame, time=time + (frame.start - index) / self.link.sample_rate)
