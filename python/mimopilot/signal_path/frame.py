"""`Frame`: what the receiver learns from one frame."""

from typing import Any, Self

import attrs

from ..arrays import ComplexArray, FloatArray
from . import channel_metrics


@attrs.define(kw_only=True, eq=False)
class Frame:
    """For each user, with `sent` from `transmit`:

    samples[rx, start + n] = exp(2πj·cfo·n/fft_len) · Σ cir[rx, tx, l] · sent[tx, n − l] + noise
    """

    start: int
    """Index of the frame's first sample; a few samples before the first path."""
    cfo: FloatArray
    """[user] in subcarrier spacings."""
    cir: ComplexArray = attrs.field(repr=False)
    """[rx, tx, tap]"""
    csi: ComplexArray = attrs.field(repr=False)
    """[rx, tx, FFT bin]: the transform of `cir` on used bins, zero elsewhere."""
    snr_db: float
    payloads: list[bytes | None]
    """[user]; None where the CRC failed, and on a sounding link."""
    clock_ppm: FloatArray
    """[user]; positive when the transmitter's sample clock is the faster."""
    evm: FloatArray
    """[user] RMS distance of the equalised symbols from the nearest point, as a ratio."""
    noise: float
    """Power per sample."""
    sequences: list[int | None]
    """[user] sequence number, modulo 65536, where there is a payload."""
    decoded: list[bytes | None] = attrs.field(repr=False)
    """[user] the whole payload field as decoded, even where the CRC failed: for counting bits."""
    time: float | None = None
    """The radio's time at `start`, in seconds, where a radio gave one."""

    @property
    def delay_profile(self) -> FloatArray:
        """[tap] its share of the power, over all antenna pairs."""
        return channel_metrics.delay_profile(self.cir)

    @property
    def delay_spread(self) -> float:
        """RMS, in samples."""
        return float(channel_metrics.rms_delay_spread(self.cir))

    @property
    def condition_number(self) -> float:
        """Largest over smallest singular value, as a geometric mean over the used bins."""
        return float(channel_metrics.condition_number(self.csi))

    @property
    def capacity(self) -> float:
        """In bit/s/Hz, at the measured SNR."""
        return float(channel_metrics.capacity(self.csi, self.snr_db))

    @classmethod
    def from_kernels(cls, report: Any, decoded: list[Any], rx_antennas: int, taps: int) -> Self:
        """From a `frame_report` and the `decoded_payload` of each user."""
        cfo = report.cfo
        cir = report.cir.reshape(rx_antennas, -1, taps)
        nothing = [None] * len(cfo)
        return cls(
            start=report.start,
            cfo=cfo,
            cir=cir,
            csi=report.csi.reshape(*cir.shape[:2], -1),
            snr_db=report.snr_db,
            clock_ppm=report.clock_ppm,
            evm=report.evm,
            noise=report.noise,
            payloads=[p.bytes[: p.length] if p.crc_ok else None for p in decoded] or [*nothing],
            sequences=[p.sequence if p.crc_ok else None for p in decoded] or [*nothing],
            decoded=[p.bytes for p in decoded] or [*nothing],
        )
