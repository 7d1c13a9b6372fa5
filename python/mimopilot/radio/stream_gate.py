"""The block between `usrp_source` and the receiver."""

import math
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pmt
from gnuradio import gr

from ..recordings import SigmfRecorder

_TIME = pmt.intern("rx_time")
_WORK_DONE = -1
_CLIPPING = 0.99


class stream_gate(gr.sync_block):
    """Meters and records what it passes, and ends the stream at sample `end`.

    Ending it here lets every recorded sample reach the receiver, which stopping the flowgraph
    would not. It pauses while `is_behind`, as message ports have no back-pressure. `position`
    and `end` count lost samples too. What fails is kept in `error`, and ends the stream.
    """

    def __init__(
        self,
        antennas: int,
        rate: float,
        recorder: SigmfRecorder | None,
        is_behind: Callable[[], bool],
        on_samples: Callable[[list[Any]], object] | None = None,
    ) -> None:
        super().__init__("stream_gate", [np.complex64] * antennas, [np.complex64] * antennas)
        self.set_tag_propagation_policy(gr.TPP_ONE_TO_ONE)
        self._rate, self._recorder, self._is_behind = rate, recorder, is_behind
        self._on_samples = on_samples
        self._last_tag: tuple[int, float, int] | None = None
        self._energy, self._peak = np.zeros(antennas), np.zeros(antennas)
        self._samples = self._clipped = self.position = self.gaps = self.lost = 0
        self.end: float = math.inf
        self.error: Exception | None = None

    def levels(self) -> dict[str, Any]:
        """For each antenna, in dB below the converter's full scale; a silent one has -inf."""
        with np.errstate(divide="ignore"):
            return {
                "level_dbfs": (10 * np.log10(self._energy / max(self._samples, 1))).tolist(),
                "peak_dbfs": (20 * np.log10(self._peak)).tolist(),
                "clipped": self._clipped,
            }

    def work(self, inputs: Any, outputs: Any) -> int:
        if self._is_behind():
            time.sleep(0.002)
            return 0
        count = self._follow_tags(len(outputs[0]))
        count = int(min(count, self.end - self.position))
        if count <= 0 or self.error:
            return _WORK_DONE
        try:
            if self._recorder:
                self._recorder.write(np.stack([samples[:count] for samples in inputs], axis=1).T)
            if self._on_samples:
                self._on_samples([samples[:count] for samples in inputs])
        except Exception as error:
            self.error = error
            return _WORK_DONE
        for antenna, (samples, out) in enumerate(zip(inputs, outputs, strict=True)):
            out[:count] = samples[:count]
            self._meter(antenna, out[:count].view(np.float32))
        self._samples += count
        self.position += count
        return count

    def _follow_tags(self, count: int) -> int:
        """Follow a tag on the first sample. Returns how many samples come before the next."""
        first = self.nitems_read(0)
        for tag in self.get_tags_in_window(0, 0, count, _TIME):
            if tag.offset > first:
                count = min(count, tag.offset - first)
                continue
            seconds, fraction = pmt.to_python(tag.value)
            # From tag to tag, as the receiver counts: a device restarts between two samples.
            last = self._last_tag or (seconds, fraction, self.position)
            elapsed = math.floor((seconds - last[0] + (fraction - last[1])) * self._rate + 0.5)
            lost = max(last[2] + elapsed - self.position, 0)
            self.position += lost
            self._last_tag = seconds, fraction, self.position
            self.lost += lost
            self.gaps += lost > 0
            if self._recorder:
                self._recorder.mark(lost=lost, time=seconds + fraction)
        return count

    def _meter(self, antenna: int, parts: Any) -> None:
        peak = max(parts.max(), -parts.min())
        self._peak[antenna] = max(self._peak[antenna], peak)
        self._energy[antenna] += np.einsum("i,i", parts, parts)
        if peak > _CLIPPING:
            over = (np.abs(parts) > _CLIPPING).reshape(-1, 2)
            self._clipped += int(np.count_nonzero(over[:, 0] | over[:, 1]))
