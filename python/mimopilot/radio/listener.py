"""The receiving flowgraph of a run."""

import threading
from collections.abc import Callable
from typing import Any

import attrs
from gnuradio import gr

from .. import _native
from ..flow import frame_sink
from ..recordings import SigmfRecorder
from ..settings.text_file import FilePath
from ..signal_path import Frame
from .score import Score
from .station import Station
from .stream_gate import stream_gate

_MOST_WAITING_FRAMES = 256


@attrs.frozen(kw_only=True)
class Listening:
    """What a run does with what it receives.

    `on_frame` gets every frame, in order, in a thread of the flowgraph; what it raises ends the
    run. Payloads are `scored` as test frames. A run that does not send ends after `seconds`, or
    once `frames` have gone by.
    """

    on_frame: Callable[[Frame], object] | None = None
    on_samples: Callable[[list[Any]], object] | None = None
    """Gets the stream in pieces, an array for each antenna, which last only for the call."""
    scored: bool = True
    record: FilePath | None = None
    overwrite: bool = False
    description: str = ""
    seconds: float | None = None
    frames: int | None = None


class Listener:
    """Runs from the moment it is made; samples come once the source is told to stream."""

    def __init__(self, station: Station, listening: Listening, score: Score) -> None:
        self._station, self._on_frame, self._score = station, listening.on_frame, score
        link, source = station.link, station.rx.block
        self._recorder = None if listening.record is None else self._open_recorder(listening)
        self._receiver = _native.receiver(link)
        self.gate = stream_gate(
            link.rx_antennas,
            link.sample_rate,
            self._recorder,
            self._is_behind,
            listening.on_samples,
        )
        self._sink = frame_sink(self._take)
        self._graph = gr.top_block("listener")
        for port in range(link.rx_antennas):
            self._graph.connect((source, port), (self.gate, port), (self._receiver, port))
        self._graph.msg_connect(self._receiver, "frames", self._sink, "frames")
        self._graph.start()
        self._waiter = threading.Thread(target=self._graph.wait, daemon=True)
        self._waiter.start()

    @property
    def has_ended(self) -> bool:
        # The gate cannot end a stream that has yet to begin.
        return not self._waiter.is_alive() or self.gate.end == self.gate.position == 0

    @property
    def searched(self) -> int:
        """The sample before which every frame has been scored, or 0 while some are waiting."""
        taken = self._receiver.nitems_read(0) + self._receiver.lost_samples()
        return 0 if self._waiting_frames() else taken

    def counts(self) -> dict[str, Any]:
        counts = {
            "overflows": self.gate.gaps,
            "lost_samples": self.gate.lost,
            "seconds": self.gate.position / self._station.link.sample_rate,
            **self.gate.levels(),
        }
        return counts | ({"recording": str(self._recorder.meta_path)} if self._recorder else {})

    def close(self) -> None:
        self._graph.stop()
        self._waiter.join()
        if self._recorder:
            self._recorder.close()

    def _open_recorder(self, listening: Listening) -> SigmfRecorder:
        assert listening.record is not None
        settings = self._station.read_back()
        return SigmfRecorder(
            listening.record,
            self._station.link,
            radio=settings,
            frequency=settings["rx"]["frequency"][0],
            description=listening.description,
            overwrite=listening.overwrite,
        )

    def _waiting_frames(self) -> int:
        return _native.backlog(self._receiver.to_basic_block(), "frames") or 0

    def _is_behind(self) -> bool:
        return self._waiting_frames() > _MOST_WAITING_FRAMES

    def _take(self, frame: Frame) -> None:
        self._score.add(frame)
        if self._recorder:
            self._recorder.annotate(frame)
        try:
            if self._on_frame and not self.gate.error:
                self._on_frame(frame)
        except Exception as error:
            self.gate.error = error
