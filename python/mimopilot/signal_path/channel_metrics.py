"""What a measured channel is like. Leading axes, such as frames, are kept; silence gives NaN."""

import numpy as np

from ..arrays import ComplexArray, FloatArray


def delay_profile(cir: ComplexArray) -> FloatArray:
    """Each tap's share of the power of `cir` [..., rx, tx, tap], over all antenna pairs."""
    power = np.sum(np.abs(np.asarray(cir, complex)) ** 2, axis=(-3, -2))
    with np.errstate(invalid="ignore"):
        return power / power.sum(axis=-1, keepdims=True)


def aligned_profiles(profiles: FloatArray) -> FloatArray:
    """Delay profiles [frame, tap], ready to be averaged: a frame's start is free by a few samples.

    The first tap within 10 dB of the strongest moves to an eighth of the length. Silence is zero.
    """
    power = np.nan_to_num(profiles)
    taps = power.shape[-1]
    first = np.argmax(power >= power.max(axis=-1, keepdims=True) / 10, axis=-1)
    sources = np.arange(taps) + first[:, None] - taps // 8
    return np.take_along_axis(np.pad(power, ((0, 0), (taps, taps))), sources + taps, axis=-1)


def rms_delay_spread(cir: ComplexArray, range_db: float = 25) -> FloatArray:
    """In samples. Taps more than `range_db` below the strongest count as noise."""
    power = delay_profile(cir)
    power = power * (power >= power.max(axis=-1, keepdims=True) * 10 ** (-range_db / 10))
    power /= power.sum(axis=-1, keepdims=True)
    delays = np.arange(power.shape[-1])
    return np.sqrt(np.sum(power * (delays - (power @ delays)[..., None]) ** 2, axis=-1))


def _eigenvalues(gram: ComplexArray) -> FloatArray:
    """Ascending. LAPACK takes many times longer than the formula for the commonest size."""
    if gram.shape[-1] != 2:
        return np.linalg.eigvalsh(gram)
    first, second = gram[..., 0, 0].real, gram[..., 1, 1].real
    middle, radius = (first + second) / 2, np.hypot((first - second) / 2, np.abs(gram[..., 0, 1]))
    return np.stack([middle - radius, middle + radius], axis=-1)


def _mode_gains(csi: ComplexArray) -> FloatArray:
    """Squared singular values [..., bin, mode], ascending, of entries with unit mean power.

    They are NaN on unused bins.
    """
    matrices = np.moveaxis(np.asarray(csi, complex), -1, -3)
    matrices = np.where(np.isfinite(matrices), matrices, 0)
    if matrices.shape[-2] > matrices.shape[-1]:
        matrices = matrices.swapaxes(-1, -2)
    gram = np.einsum("...ik,...jk->...ij", matrices, matrices.conj())
    gains = np.maximum(_eigenvalues(gram), 0)
    power = gains.sum(axis=-1, keepdims=True) / (matrices.shape[-2] * matrices.shape[-1])
    with np.errstate(invalid="ignore"):
        return (
            np.where(power > 0, gains, np.nan)
            / _mean_of_used(power[..., 0], power[..., 0] > 0)[..., None, None]
        )


def _mean_of_used(values: FloatArray, used: np.ndarray) -> FloatArray:
    with np.errstate(invalid="ignore"):
        return np.sum(values, axis=-1, where=used) / used.sum(axis=-1)


def condition_number(csi: ComplexArray) -> FloatArray:
    """Largest over smallest singular value of `csi` [..., rx, tx, bin], as a ratio.

    It is the geometric mean over the used bins, which are those that are not zero.
    """
    gains = _mode_gains(csi)
    with np.errstate(divide="ignore"):
        logs = np.log(gains[..., -1] / gains[..., 0]) / 2
    return np.exp(_mean_of_used(logs, ~np.isnan(logs)))


def capacity(csi: ComplexArray, snr_db: float | FloatArray) -> FloatArray:
    """Mean over the used bins of log2 det(I + SNR/tx · H Hᴴ), in bit/s/Hz.

    H is `csi` [..., rx, tx, bin], scaled so that its entries have unit mean power.
    """
    snr = 10 ** (np.asarray(snr_db, float)[..., None, None] / 10) / np.shape(csi)[-2]
    with np.errstate(invalid="ignore"):
        bits = np.log2(1 + snr * _mode_gains(csi)).sum(axis=-1)
    return _mean_of_used(bits, ~np.isnan(bits))
