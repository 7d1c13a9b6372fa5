"""The receiver's later stages alone, for frames whose timing is known: the papers' setting."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._native import kernel
from ..arrays import ComplexArray
from ..link import Link
from ..settings import SettingError, under, values
from .frame import Frame
from .kernel_pool import borrowed
from .samples import antenna_rows, as_complex64


def load_samples(frame: Any, samples: NDArray[Any]) -> None:
    """Samples that are missing at the end, or are not finite, count as zeros."""
    target = frame.samples.reshape(len(samples), -1)
    given = as_complex64(samples[:, : target.shape[1]])
    target[:, : given.shape[1]] = np.where(np.isfinite(given), given, 0)
    target[:, given.shape[1] :] = 0


def _noise_power(noise: Any) -> float:
    with under("noise"):
        return values.number(0)(noise)


def estimate_channel(
    link: Link, frames: Any, noise: Any = None, profile: Any = None
) -> ComplexArray:
    """cir [..., rx, tx, tap] by `link.estimator`, of frames [..., rx, sample] that start at 0.

    No carrier offset is corrected. LMMSE learns the noise power and the taps' mean powers
    from each frame, unless they are given as `noise` and `profile`.
    """
    frames = antenna_rows(link, frames, stacked=True)
    frame, deframer = kernel.rx_frame(link), kernel.deframer(link)
    estimator = kernel.channel_estimator(link)
    if noise is not None:
        estimator.assume_noise(_noise_power(noise))
    if profile is not None:
        with under("profile"):
            estimator.assume_profile(values.many(values.number(0))(profile))

    cir = np.empty((*frames.shape[:-1], link.total_tx_antennas, link.taps), np.complex64)
    for index in np.ndindex(frames.shape[:-2]):
        load_samples(frame, frames[index])
        deframer.process(frame)
        estimator.process_as_received(frame)
        cir[index].flat = frame.cir
    return cir


def _stages(link: Link) -> tuple[Any, Any, Any]:
    return kernel.rx_frame(link), kernel.demodulator(link), kernel.reporter(link)


def demodulate(
    link: Link, samples: Any, cfo: float = 0.0, cir: Any = None, noise: Any = None
) -> Frame:
    """One frame, [rx, sample], that starts at sample 0 and has a known carrier offset.

    With `cir` [rx, tx, tap] and `noise` this is the known-channel baseline: nothing is estimated.
    """
    samples = antenna_rows(link, samples)
    with borrowed(link, "demodulate", _stages) as (frame, stages, reporter):
        load_samples(frame, samples)
        with under("cfo"):
            frame.info.cfo = values.number()(cfo)
        frame.info.noise = 0 if noise is None else _noise_power(noise)
        if cir is None:
            stages.process_at_known_cfo(frame)
        else:
            _give_channel(frame, link, np.asarray(cir), noise)
            stages.process_at_known_channel(frame)
        return Frame.from_kernels(
            reporter.measure(frame), frame.payloads, link.rx_antennas, link.taps
        )


def _give_channel(frame: Any, link: Link, cir: NDArray[Any], noise: Any) -> None:
    shape = (link.rx_antennas, link.total_tx_antennas)
    if cir.ndim != 3 or cir.shape[:2] != shape or cir.shape[2] > link.taps:
        raise SettingError(
            "cir", f"its shape is {cir.shape}; pass {(*shape, link.taps)}, or fewer taps"
        )
    if noise is None:
        raise SettingError("noise", "a known channel needs it; pass the noise power per sample")
    frame.cir[:] = np.pad(cir, [(0, 0), (0, 0), (0, link.taps - cir.shape[2])]).ravel()
    frame.info.noise = max(
        frame.info.noise, 1e-9 * float(np.mean(np.abs(frame.samples) ** 2)), 1e-30
    )
