"""One sent frame, judged against the truth."""

import cmath

import attrs
import numpy as np

from ..arrays import FloatArray
from ..link import Link, differing_bits, seeded_payload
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
    aligned_csi_error: FloatArray
    """The same once the user's estimate is turned by the phase that fits best."""
    cfo_error: FloatArray
    """In subcarrier spacings; NaN if not found."""


class Judge:
    """Makes a `Trial` of a frame that carried `seeded_payload`s, numbered as the channel's."""

    def __init__(self, link: Link, seed: int) -> None:
        self._link, self._seed = link, seed
        self._bins = link.used_bins
        self._turn_to_centre = 2 * np.pi * link.frame.training_centre / link.fft_len
        self._antennas = link.training.band.user_slices

    def lost(self, truth: Truth) -> Trial:
        users = self._link.users
        return Trial(
            truth=truth,
            frame=None,
            delivered=(False,) * users,
            bit_errors=(4 * self._link.payload_bytes,) * users,
            csi_error=np.full(users, np.nan),
            aligned_csi_error=np.full(users, np.nan),
            cfo_error=np.full(users, np.nan),
        )

    def found(self, truth: Truth, frame: Frame) -> Trial:
        link = self._link
        sent = [seeded_payload(link, truth.frame, user, self._seed) for user in range(link.users)]
        cfo_error = frame.cfo - truth.cfo
        # Offsets that are a sample rate apart give the same samples.
        cfo_error -= link.fft_len * np.round(cfo_error / link.fft_len)
        csi_error, aligned_csi_error = self._csi_errors(truth, frame, cfo_error)
        return Trial(
            truth=truth,
            frame=frame,
            delivered=tuple(
                not link.payload_bytes or got == payload
                for got, payload in zip(frame.payloads, sent, strict=True)
            ),
            bit_errors=tuple(
                differing_bits(got or b"", payload)
                for got, payload in zip(frame.decoded, sent, strict=True)
            ),
            csi_error=csi_error,
            aligned_csi_error=aligned_csi_error,
            cfo_error=cfo_error,
        )

    def _csi_errors(self, truth: Truth, frame: Frame, cfo_error: FloatArray) -> FloatArray:
        """[as it is, aligned] for each user."""
        estimates = frame.csi[..., self._bins].astype(complex)
        truths = truth.csi(self._link, frame.start)[..., self._bins]
        errors = np.empty((2, len(cfo_error)))
        for user, antennas in enumerate(self._antennas):
            estimate, true = estimates[:, antennas], truths[:, antennas]
            # Both refer to the frame's start, each by its own CFO. The estimate is of the
            # training's centre, so they are compared there.
            at_centre = self._turn_to_centre * cfo_error[user]
            best = cmath.phase(np.vdot(estimate, true))
            for row, angle in enumerate((at_centre, best)):
                error = estimate * cmath.exp(1j * angle) - true
                errors[row, user] = np.vdot(error, error).real / error.size
        return errors
