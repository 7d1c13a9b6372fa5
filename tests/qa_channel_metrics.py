"""Delay spread, condition number and capacity against their definitions."""

import numpy as np
import pytest
from gnuradio import mimopilot as mp


def test_two_equal_paths_spread_by_half_their_distance():
    cir = np.zeros((2, 2, 16), complex)
    cir[..., 3], cir[..., 9], cir[..., 15] = 1, 1j, 0.01
    assert mp.rms_delay_spread(cir) == pytest.approx(3)
    assert mp.delay_profile(cir)[[3, 9]] == pytest.approx(0.5, abs=1e-4)


@pytest.mark.parametrize(("rx", "tx"), [(1, 1), (2, 2), (3, 2), (2, 4)])
def test_condition_and_capacity_on_the_used_bins(rx, tx):
    rng = np.random.default_rng(1)
    used = rng.normal(size=(2, 5, rx, tx)) + 1j * rng.normal(size=(2, 5, rx, tx))
    csi = np.pad(np.moveaxis(used, 1, -1), [(0, 0)] * 3 + [(1, 2)]) * 1e-20
    h = used / np.sqrt(np.mean(np.abs(used) ** 2, axis=(1, 2, 3), keepdims=True))
    snr = np.array([10, 100])[:, None, None, None]
    bits = np.log2(np.linalg.det(np.eye(rx) + snr / tx * h @ h.conj().swapaxes(-1, -2)).real)
    assert mp.capacity(csi, [10, 20]) == pytest.approx(bits.mean(axis=1))
    assert mp.condition_number(csi) == pytest.approx(np.prod(np.linalg.cond(h), axis=1) ** 0.2)


@pytest.mark.filterwarnings("error")
def test_silence_gives_nan():
    zeros = np.zeros((2, 2, 8))
    results = [mp.rms_delay_spread(zeros), mp.condition_number(zeros), mp.capacity(zeros, 10)]
    assert np.isnan(results).all()


def test_the_mean_profile_does_not_depend_on_each_frames_start():
    shape = np.pad([0.02, 0.3, 0.5, 0.18], (0, 12))
    profiles = np.array([*(np.roll(shape, early) for early in (0, 3, 7)), np.full(16, np.nan)])
    aligned = mp.signal_path.aligned_profiles(profiles)
    np.testing.assert_array_equal(aligned, [np.roll(shape, 1)] * 3 + [np.zeros(16)])
