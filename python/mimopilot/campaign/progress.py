"""Progress and time left, on standard error."""

import sys
import time
from contextlib import suppress

_TERMINAL_SECONDS, _LOG_SECONDS = 0.25, 10.0


def _clock(seconds: float) -> str:
    minutes, seconds = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"


class Progress:
    """One line that is redrawn on a terminal, and a line now and then in a log."""

    def __init__(self, total: int, done: int, shown: bool) -> None:
        self._total, self._resumed, self._shown = total, done, shown
        self._redraws = sys.stderr is not None and sys.stderr.isatty()
        self._began = self._drawn = time.monotonic()
        self.done, self.failed = done, 0

    def say(self, text: str) -> None:
        self._write(f"{text}\n")

    def update(self, running: float = 0.0) -> None:
        """`running` is the sum of the fractions done of the points under way."""
        now = time.monotonic()
        is_first = self._drawn == self._began and self.done > self._resumed
        interval = _TERMINAL_SECONDS if self._redraws else _LOG_SECONDS
        if now - self._drawn < interval and not is_first:
            return
        self._drawn = now
        worked, elapsed = self.done + running - self._resumed, now - self._began
        left = elapsed * (self._total - self.done - running) / worked if worked else None
        self._write(
            f"{self.done}/{self._total} points, {(self.done + running) / self._total:.0%}"
            f"{f', {self.failed} failed' if self.failed else ''}; {_clock(elapsed)} gone, "
            f"{'?' if left is None else _clock(left)} left" + ("" if self._redraws else "\n")
        )

    def close(self) -> None:
        self._write("")

    def _write(self, text: str) -> None:
        if self._shown:
            # A closed terminal or a full log must not cost the measurements.
            with suppress(OSError):
                print("\r\x1b[K" * self._redraws + text, end="", file=sys.stderr, flush=True)
