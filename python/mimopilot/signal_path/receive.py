"""Frames from a stream of samples with unknown timing."""

from typing import Any

from .._native import kernel
from ..link import Link
from ..settings import under, values
from .frame import Frame
from .samples import antenna_rows, as_complex64

# Conversion to complex64 copies, so a long input is taken in pieces.
_PIECE = 1 << 16


class StreamReceiver:
    """Takes samples in pieces of any size. The frames do not depend on where the cuts fall."""

    def __init__(self, link: Link) -> None:
        self.link = link
        self._kernel = kernel.receiver(link)

    def push(self, samples: Any) -> list[Frame]:
        """The frames that these samples, [rx antenna, sample], complete."""
        samples = antenna_rows(self.link, samples)
        frames = []
        for first in range(0, samples.shape[1], _PIECE):
            piece = as_complex64(samples[:, first : first + _PIECE])
            taken = 0
            while taken < piece.shape[1]:
                taken += self._kernel.push(piece, taken)
                frames += self._drain()
        return frames

    def finish(self) -> list[Frame]:
        """The frames that are left when the stream ends."""
        self._kernel.finish()
        return self._drain()

    def skip(self, lost: int) -> list[Frame]:
        """Note a gap of `lost` samples. Returns the frames that were left before it."""
        with under("lost"):
            lost = values.integer()(lost)
        frames = self.finish()
        self._kernel.skip(lost)
        return frames

    def _drain(self) -> list[Frame]:
        frames = []
        while self._kernel.next():
            report, decoded = self._kernel.report(), self._kernel.frame().payloads
            frames.append(
                Frame.from_kernels(report, decoded, self.link.rx_antennas, self.link.taps)
            )
        return frames


def receive(link: Link, samples: Any) -> list[Frame]:
    """Every whole frame in `samples`, which are [rx antenna, sample] of any length and scale."""
    receiver = StreamReceiver(link)
    return receiver.push(samples) + receiver.finish()
