"""One sent frame, judged against the truth."""

import attrs
import numpy as np

from ..arrays import FloatArray
from ..link import Link, seeded_payload
from ..signal_path import Frame
from .truth import Truth


@attrs.frozen(kw_only=True, eq=False)
class Trial:
    """What became of one frame. All but `truth` and `frame` have a value for each user."""

    truth: Truth
    frame: Frame | None
    """None if the receiver did not find it."""
    delivered: tuple[bool, ...]
    """The payload equals what was sent; on a sounding link, the frame was found."""
    bit_errors: tuple[int, ...]
    """Of the payload as decoded, whatever the CRC says; half of the bits if not found."""
    csi_error: FloatArray
    """Mean squared error on the used bins; NaN if not found."""
    cfo_error: FloatArray
    """In subcarrier spacings; NaN if not found."""


def _differing_bits(left: bytes, right: bytes) -> int:
    return (int.from_bytes(left) ^ int.from_bytes(right)).bit_count()


class Judge:
    """Makes a `Trial` of a frame that carried `seeded_payload`s, numbered as the channel's."""

    def __init__(self, link: Link, seed: int) -> None:
        self._link, self._seed = link, seed
        self._bins = link.used_bins
        self._turn_to_centre = 2j * np.pi * link.frame.training_centre / link.fft_len
        self._owners = np.repeat(np.arange(link.users), link.user_antennas)

    def lost(self, truth: Truth) -> Trial:
        users = self._link.users
        return Trial(
            truth=truth,
            frame=None,
            delivered=(False,) * users,
            bit_errors=(4 * self._link.payload_bytes,) * users,
            csi_error=np.full(users, np.nan),
            cfo_error=np.full(users, np.nan),
        )

    def found(self, truth: Truth, frame: Frame) -> Trial:
        link = self._link
        sent = [seeded_payload(link, truth.frame, user, self._seed) for user in range(link.users)]
        cfo_error = frame.cfo - truth.cfo
        return Trial(
            truth=truth,
            frame=frame,
            delivered=tuple(
                not link.payload_bytes or got == payload
                for got, payload in zip(frame.payloads, sent, strict=True)
            ),
            bit_errors=tuple(
                _differing_bits(got or b"", payload)
                for got, payload in zip(frame.decoded, sent, strict=True)
            ),
            csi_error=self._csi_error(truth, frame, cfo_error),
            cfo_error=cfo_error,
        )

    def _csi_error(self, truth: Truth, frame: Frame, cfo_error: FloatArray) -> FloatArray:
        # Both refer to the frame's start, each by its own CFO. The estimate is of the training's
        # centre, so they are compared there.
        turn = np.exp(self._turn_to_centre * cfo_error)[self._owners, None]
        error = (frame.csi * turn - truth.csi(self._link, frame.start))[..., self._bins]
        by_antenna = np.einsum("rtb,rtb->t", error, error.conj()).real
        values = np.multiply(self._link.user_antennas, len(error) * len(self._bins))
        return np.bincount(self._owners, by_antenna) / values
