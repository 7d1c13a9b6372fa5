"""Pairs the frames that a receiver reports with those that were sent."""

from collections import deque
from collections.abc import Callable

from ..link import Link
from ..signal_path import Frame
from .channel import Channel
from .score import Score
from .trial import Judge, Trial
from .truth import Truth


class Scorer:
    """Takes truths and received frames in order of time, each truth before its frame.

    A frame counts as lost once a later one is received, or once the channel is `patience` samples
    past it, so memory stays flat. `on_trial` sees every sent frame, in order. All that follows
    the `max_errors`-th lost frame is ignored.
    """

    def __init__(
        self,
        link: Link,
        channel: Channel,
        seed: int,
        *,
        patience: int,
        max_errors: int | None = None,
        on_trial: Callable[[Trial], object] | None = None,
    ) -> None:
        self.score = Score(link, channel)
        self._judge = Judge(link, seed)
        self._symbol_len = link.fft_len + link.cp_len
        self._patience, self._max_errors, self._on_trial = patience, max_errors, on_trial
        self._waiting: deque[Truth] = deque()

    @property
    def has_enough_errors(self) -> bool:
        return self.score.frames_lost == self._max_errors

    def sent(self, truth: Truth) -> None:
        self._waiting.append(truth)
        while self._waiting[0].arrival < truth.arrival - self._patience:
            self._lose_oldest()

    def received(self, frame: Frame) -> None:
        while self._waiting and self._window(self._waiting[0])[1] < frame.start:
            self._lose_oldest()
        if self._waiting and self._window(self._waiting[0])[0] <= frame.start:
            self._record(self._judge.found(self._waiting.popleft(), frame))
        elif not self.has_enough_errors:
            self.score.false_frames += 1
            self.score.false_payloads += sum(payload is not None for payload in frame.payloads)

    def finish(self) -> Score:
        """The stream has ended: what has not been received is lost."""
        while self._waiting:
            self._lose_oldest()
        return self.score

    def _window(self, truth: Truth) -> tuple[float, float]:
        """The earliest and latest start that is taken to mean this frame."""
        delays, margin = truth.delay.tolist(), self._symbol_len / 2
        last_path = max(delays) + truth.taps.shape[-1]
        return truth.arrival + min(delays) - margin, truth.arrival + last_path + margin

    def _lose_oldest(self) -> None:
        self._record(self._judge.lost(self._waiting.popleft()))

    def _record(self, trial: Trial) -> None:
        if self.has_enough_errors:
            return
        self.score.add(trial)
        if self._on_trial:
            self._on_trial(trial)
